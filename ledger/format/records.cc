#include "ledger/format/records.h"

#include "ledger/format/codec.h"

namespace tieout {

using schema::Event;

Bytes encode(const Part& part) {
  return codec::encode([&](Event::Builder event) {
    auto out = event.initPart();
    out.setIndex(part.index);
    out.setCount(part.count);
    out.setBytes(codec::data(part.bytes));
  });
}

Part decode_part(const EventView& event) {
  return codec::decode(event, Kind::part, [](Event::Reader root) {
    const auto in = root.getPart();
    return Part{in.getIndex(), in.getCount(), Bytes(codec::view(in.getBytes()))};
  });
}

Bytes encode(const BlockList& block_list) {
  return codec::encode([&](Event::Builder event) {
    auto blocks = event.initManifest().initBlocks(codec::count(block_list));
    for (unsigned i = 0; i < blocks.size(); ++i) {
      blocks[i].setFrom(block_list[i].range.from);
      blocks[i].setTo(block_list[i].range.to);
      blocks[i].setCount(block_list[i].count);
      blocks[i].setClosing(codec::data(block_list[i].closing.view()));
    }
  });
}

BlockList decode_block_list(const EventView& event) {
  return codec::decode(event, Kind::block_list, [](Event::Reader root) {
    BlockList block_list;
    for (const auto in : root.getManifest().getBlocks()) {
      block_list.push_back({{in.getFrom(), in.getTo()}, in.getCount(), codec::fixed<Hash>(in.getClosing())});
    }
    return block_list;
  });
}

Bytes encode(const Seal& seal) {
  return codec::encode([&](Event::Builder event) {
    auto out = event.initSeal();
    out.setSigner(codec::data(seal.signer.tagged()));
    out.setTime(seal.posix_seconds);
    out.setFirst(seal.first);
    out.setPreviousSeal(codec::data(seal.previous_seal.view()));
    out.setPreviousSignature(codec::data(seal.previous_signature.view()));
    out.setFrontier(codec::data(join_hashes(seal.frontier.hashes())));
    auto sections = out.initSections(codec::count(seal.sections));
    for (unsigned i = 0; i < sections.size(); ++i) {
      const Section& section = seal.sections[i];
      sections[i].setStream(codec::text(section.stream));
      sections[i].setFrom(section.range.from);
      sections[i].setTo(section.range.to);
      sections[i].setCount(section.count);
      sections[i].setClosing(codec::data(section.closing.view()));
      sections[i].setManifestCount(section.block_list_count);
      sections[i].setManifestOpening(codec::data(section.block_list_opening.view()));
    }
  });
}

Seal decode_seal(const EventView& event) {
  Seal result = codec::decode(event, Kind::seal, [&](Event::Reader root) {
    const auto in = root.getSeal();
    Seal seal{codec::key(in.getSigner()),
              in.getTime(),
              in.getFirst(),
              codec::fixed<Hash>(in.getPreviousSeal()),
              codec::fixed<Signature>(in.getPreviousSignature()),
              {},
              {}};
    const auto frontier =
        Frontier::from(event.position, codec::present(split_hashes(codec::view(in.getFrontier()))));
    seal.frontier = codec::present(frontier);
    for (const auto section : in.getSections()) {
      seal.sections.push_back({codec::string(section.getStream()),
                               {section.getFrom(), section.getTo()},
                               section.getCount(),
                               codec::fixed<Hash>(section.getClosing()),
                               section.getManifestCount(),
                               codec::fixed<Hash>(section.getManifestOpening())});
    }
    return seal;
  });
  uint64_t end = result.first;
  bool sound = end < event.position;
  for (const Section& section : result.sections) {
    sound = sound && section.count > section.block_list_count && section.count <= event.position - end;
    end += section.count;
  }
  if (!sound || end != event.position) {
    damaged(event.position, Fault::bad_seal, "its sections do not cover its commit exactly");
  }
  return result;
}

Bytes encode(const Reason& reason) {
  return codec::encode([&](Event::Builder event) {
    auto out = event.initReason();
    out.setCommand(codec::text(reason.command));
    out.setText(codec::text(reason.text));
    codec::fill(out.initOptions(codec::count(reason.options)), reason.options);
    codec::fill(out.initNotices(codec::count(reason.notices)), reason.notices);
  });
}

Reason decode_reason(const EventView& event) {
  return codec::decode(event, Kind::reason, [](Event::Reader root) {
    const auto in = root.getReason();
    return Reason{codec::string(in.getCommand()), codec::string(in.getText()),
                  codec::strings(in.getOptions()), codec::strings(in.getNotices())};
  });
}

Bytes encode(const Source& source) {
  return codec::encode([&](Event::Builder event) {
    auto out = event.initSource();
    out.setNumber(source.number);
    out.setName(codec::text(source.name));
    out.setSha256(codec::data(source.sha256.view()));
    out.setSize(source.size);
    out.setWithin(source.within);
    out.setSheet(codec::text(source.sheet));
    out.setAttestation(codec::text(source.attestation));
    if (source.needs_later_reader) event.setFormat(2);
    if (source.reader.empty()) return;
    out.setReader(codec::text(source.reader));
    codec::fill(out.initLayout(codec::count(source.layout)), source.layout);
    codec::fill(out.initDerivations(codec::count(source.derivations)), source.derivations);
  });
}

Source decode_source(const EventView& event) {
  return codec::decode(event, Kind::source, [](Event::Reader root) {
    const auto in = root.getSource();
    if (in.getWithin() >= in.getNumber()) throw codec::Malformed();
    return Source{in.getNumber(),
                  codec::string(in.getName()),
                  codec::fixed<Hash>(in.getSha256()),
                  in.getSize(),
                  in.getWithin(),
                  codec::string(in.getSheet()),
                  codec::string(in.getAttestation()),
                  root.getFormat() >= 2,
                  codec::string(in.getReader()),
                  codec::strings(in.getLayout()),
                  codec::strings(in.getDerivations())};
  });
}

Bytes encode(const Repeats& repeats) {
  return codec::encode([&](Event::Builder event) {
    event.setFormat(2);
    auto inputs = event.initRepeats().initInputs(codec::count(repeats.inputs));
    for (unsigned i = 0; i < inputs.size(); ++i) inputs.set(i, codec::data(repeats.inputs[i]));
  });
}

Repeats decode_repeats(const EventView& event) {
  return codec::decode(event, Kind::repeats, [](Event::Reader root) {
    Repeats repeats;
    for (const auto input : root.getRepeats().getInputs()) repeats.inputs.emplace_back(codec::view(input));
    return repeats;
  });
}

Bytes encode(const Timestamp& timestamp) {
  return codec::encode([&](Event::Builder event) {
    event.setFormat(2);
    auto out = event.initTimestamp();
    out.setSize(timestamp.size);
    out.setToken(codec::data(timestamp.token));
  });
}

Timestamp decode_timestamp(const EventView& event) {
  return codec::decode(event, Kind::timestamp, [](Event::Reader root) {
    const auto in = root.getTimestamp();
    return Timestamp{in.getSize(), Bytes(codec::view(in.getToken()))};
  });
}

Bytes encode(const KeyChange& change) {
  return codec::encode([&](Event::Builder event) {
    if (const auto* genesis = std::get_if<Genesis>(&change)) {
      auto out = event.initGenesis();
      out.setOrigin(codec::text(genesis->origin));
      out.setName(codec::text(genesis->name));
      out.setKey(codec::data(genesis->key.tagged()));
    } else if (const auto* grant = std::get_if<Grant>(&change)) {
      auto out = event.initGrant();
      out.setName(codec::text(grant->name));
      out.setKey(codec::data(grant->key.tagged()));
      codec::fill(out.initRights(codec::count(grant->rights)), grant->rights);
    } else if (const auto* rotation = std::get_if<Rotation>(&change)) {
      event.initRotation().setKey(codec::data(rotation->key.tagged()));
    } else {
      const auto& revocation = std::get<Revocation>(change);
      auto out = event.initRevocation();
      out.setKey(codec::data(revocation.key.tagged()));
      out.setCompromised(revocation.compromised_since.has_value());
      out.setSince(revocation.compromised_since.value_or(0));
    }
  });
}

KeyChange decode_key_change(const EventView& event) {
  return codec::decode(event, kind_of(event), [](Event::Reader root) -> KeyChange {
    if (root.isGenesis()) {
      const auto in = root.getGenesis();
      return Genesis{codec::string(in.getOrigin()), codec::string(in.getName()), codec::key(in.getKey())};
    }
    if (root.isGrant()) {
      const auto in = root.getGrant();
      return Grant{codec::string(in.getName()), codec::key(in.getKey()), codec::strings(in.getRights())};
    }
    if (root.isRotation()) return Rotation{codec::key(root.getRotation().getKey())};
    if (!root.isRevocation()) throw codec::Malformed();
    const auto in = root.getRevocation();
    return Revocation{codec::key(in.getKey()),
                      in.getCompromised() ? std::optional(in.getSince()) : std::nullopt};
  });
}

}  // namespace tieout
