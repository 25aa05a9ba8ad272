// Checks an export and some proofs with Go's sumdb packages and none of Tieout's code.
//
//	check VERIFIER-KEY EXPORT INCLUSION-PROOFS OLD-CHECKPOINT...
//
// Each line of INCLUSION-PROOFS is an index and the proof's hashes, joined, in base64. Beside each old
// checkpoint lies NAME.request, from `tieout cosign request`.
package main

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/mod/sumdb/note"
	"golang.org/x/mod/sumdb/tlog"
)

func require(holds bool, what ...any) {
	if !holds {
		fmt.Fprintln(os.Stderr, "rejected:", what)
		os.Exit(1)
	}
}

func must[T any](value T, err error) T {
	require(err == nil, err)
	return value
}

// tlog.ParseTree takes only Go's own origin.
func openCheckpoint(signed []byte, key note.Verifier) tlog.Tree {
	lines := strings.Split(must(note.Open(signed, note.VerifierList(key))).Text, "\n")
	require(len(lines) == 4 && lines[0] == key.Name(), "not a checkpoint")
	return tlog.Tree{N: must(strconv.ParseInt(lines[1], 10, 64)), Hash: must(tlog.ParseHash(lines[2]))}
}

type tiles string

func (tiles) Height() int                     { return 8 }
func (tiles) SaveTiles([]tlog.Tile, [][]byte) {}

// C2SP's paths are Go's without the height, and with "entries" for "data".
func (folder tiles) read(tile tlog.Tile) []byte {
	path := strings.NewReplacer("tile/8/data", "tile/entries", "tile/8", "tile").Replace(tile.Path())
	return must(os.ReadFile(filepath.Join(string(folder), path)))
}

func (folder tiles) ReadTiles(wanted []tlog.Tile) (data [][]byte, err error) {
	for _, tile := range wanted {
		data = append(data, folder.read(tile))
	}
	return data, nil
}

// Hashes every entry, follows the chain, and holds each hash tile against the tree that results.
func checkEntries(folder tiles, tree tlog.Tree) (leaves []tlog.Hash) {
	var stored []tlog.Hash
	reader := tlog.HashReaderFunc(func(indexes []int64) (hashes []tlog.Hash, err error) {
		for _, index := range indexes {
			hashes = append(hashes, stored[index])
		}
		return hashes, nil
	})
	var previous tlog.Hash
	for _, tile := range tlog.NewTiles(8, 0, tree.N) {
		// NewTiles also lists the narrower forms that the last tile of each level once had.
		if tile.W < 256 && int64(tile.W) != tree.N>>(8*tile.L)%256 {
			continue
		}
		if tile.L == 0 {
			for rest := folder.read(tlog.Tile{H: 8, L: -1, N: tile.N, W: tile.W}); len(rest) > 0; {
				end := 2 + int(binary.BigEndian.Uint16(rest))
				entry := rest[2:end]
				require(bytes.HasPrefix(entry, previous[:]), "the chain breaks at", len(leaves))
				stored = append(stored, must(tlog.StoredHashes(int64(len(leaves)), entry, reader))...)
				previous = tlog.RecordHash(entry)
				leaves = append(leaves, previous)
				rest = rest[end:]
			}
		}
		require(bytes.Equal(folder.read(tile), must(tlog.ReadTileData(tile, reader))), tile.Path())
	}
	require(must(tlog.TreeHash(tree.N, reader)) == tree.Hash, "the entries give another root")
	return leaves
}

// The proof must pass, be the one that Go makes from our tiles, and fail with any hash spoiled.
func checkProof(proof, own []tlog.Hash, check func() error) {
	require(check() == nil && fmt.Sprint(proof) == fmt.Sprint(own), "a proof fails")
	for i := range proof {
		proof[i][0] ^= 1
		require(check() != nil, "a spoiled proof passes")
		proof[i][0] ^= 1
	}
}

func main() {
	key := must(note.NewVerifier(os.Args[1]))
	folder := tiles(os.Args[2])
	tree := openCheckpoint(must(os.ReadFile(filepath.Join(os.Args[2], "checkpoint"))), key)
	leaves := checkEntries(folder, tree)
	fromTiles := tlog.TileHashReader(tree, folder)

	inclusions := strings.Split(strings.TrimSpace(string(must(os.ReadFile(os.Args[3])))), "\n")
	for _, line := range inclusions {
		number, joined, _ := strings.Cut(line, " ")
		index := must(strconv.ParseInt(number, 10, 64))
		var proof []tlog.Hash
		for rest := must(base64.StdEncoding.DecodeString(joined)); len(rest) > 0; rest = rest[tlog.HashSize:] {
			proof = append(proof, *(*tlog.Hash)(rest))
		}
		checkProof(proof, must(tlog.ProveRecord(tree.N, index, fromTiles)), func() error {
			return tlog.CheckRecord(proof, tree.N, tree.Hash, index, leaves[index])
		})
	}

	for _, name := range os.Args[4:] {
		old := openCheckpoint(must(os.ReadFile(name)), key)
		head, signed, _ := strings.Cut(string(must(os.ReadFile(name+".request"))), "\n\n")
		lines := strings.Split(head, "\n")
		require(lines[0] == fmt.Sprint("old ", old.N) && openCheckpoint([]byte(signed), key) == tree, name)
		var proof []tlog.Hash
		for _, line := range lines[1:] {
			proof = append(proof, must(tlog.ParseHash(line)))
		}
		checkProof(proof, must(tlog.ProveTree(tree.N, old.N, fromTiles)), func() error {
			return tlog.CheckTree(proof, tree.N, tree.Hash, old.N, old.Hash)
		})
	}
	fmt.Printf("accepted %d entries, %d inclusion proofs and %d consistency proofs\n",
		len(leaves), len(inclusions), len(os.Args[4:]))
}
