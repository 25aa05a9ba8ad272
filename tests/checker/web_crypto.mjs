// Node 18 has WebCrypto, but not under the name by which a browser has it.

import { webcrypto } from "node:crypto";

globalThis.crypto ??= webcrypto;
