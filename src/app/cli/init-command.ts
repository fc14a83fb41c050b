// Copies starter/ into a new project, which then needs nothing from here.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { printable } from "../../http/formats/escape";
import { shellWord } from "../shell-word";
import { copyTree } from "./copy-tree";
import { PACKAGE_ROOT, packSelf } from "./pack";
import { UsageError } from "./usage";

const STARTER = path.join(PACKAGE_ROOT, "starter");
/** What the starter calls itself, and the files in which it does. */
const PLACEHOLDER = "my-service";
const NAMED_IN = [
  "package.json",
  "package-lock.json",
  "README.md",
  ".devcontainer/devcontainer.json",
];
const TARBALL = "vendor/express-servemux.tgz";
/** What git and file managers put into a folder that its owner still calls empty. */
const LITTER = [".git", ".ds_store", ".localized", ".directory", "thumbs.db", "desktop.ini"];

export function initCommand([typed, ...extra]: string[]): void {
  if (!typed || extra.length > 0) throw new UsageError("init needs one folder: init ../my-service");
  if (!fs.existsSync(STARTER)) {
    throw new UsageError("this copy has no starter; run init in a clone, or from the package");
  }
  // npm start runs in the package's root, wherever it was typed.
  const { npm_lifecycle_event: script, INIT_CWD: typedIn = "" } = process.env;
  const folder = path.resolve(script === "start" ? typedIn : "", typed);
  try {
    if (fs.existsSync(folder) && !fs.readdirSync(folder).every(isLitter)) {
      throw new UsageError(`${folder} is not empty, and is left as it is; name a new folder`);
    }
    console.log("Packing express-servemux for the new project. This can take half a minute.");
    // Packing comes first, so that its failure leaves nothing behind.
    writeProject(folder, packSelf());
  } catch (thrown) {
    const { syscall, message } = thrown as NodeJS.ErrnoException;
    throw syscall ? new UsageError(`cannot make a project in ${folder}: ${message}`) : thrown;
  }
  console.log(`Made a service in ${printable(folder)}. Next:

  cd ${printable(shellWord(typed))}
  npm install
  npm test
  npm run dev

Its routes are in src/routes.ts. Its README has requests to try, and shows how to run it in Docker.`);
}

function isLitter(name: string): boolean {
  // On some disks, macOS keeps what it knows about "name" in "._name".
  return LITTER.includes(name.toLowerCase()) || name.startsWith("._");
}

function writeProject(folder: string, tarball: Buffer): void {
  const inProject = (file: string): string => path.join(folder, file);
  const rewrite = (file: string, change: (text: string) => string): void =>
    fs.writeFileSync(inProject(file), change(fs.readFileSync(inProject(file), "utf8")));

  fs.mkdirSync(inProject("vendor"), { recursive: true });
  fs.writeFileSync(inProject(TARBALL), tarball);
  for (const entry of fs.readdirSync(STARTER)) {
    // npm leaves every .gitignore out of a package, so the starter's has no dot.
    const name = entry === "gitignore" ? ".gitignore" : entry;
    copyTree(path.join(STARTER, entry), inProject(name));
  }
  const name = packageNameFor(folder);
  for (const file of NAMED_IN) rewrite(file, (text) => text.replaceAll(PLACEHOLDER, name));
  rewrite("package-lock.json", (text) => withChecksum(text, tarball));
}

/** The starter's lock file lacks only this, so `npm ci` and Docker work before any install. */
function withChecksum(lockFile: string, tarball: Buffer): string {
  const integrity = `sha512-${createHash("sha512").update(tarball).digest("base64")}`;
  const line = `"resolved": "file:${TARBALL}",`;
  return lockFile.replace(line, `${line}\n      "integrity": "${integrity}",`);
}

function packageNameFor(folder: string): string {
  const words = path
    .basename(folder)
    .toLowerCase()
    .match(/[a-z\d]+/g);
  return words?.join("-") ?? PLACEHOLDER;
}
