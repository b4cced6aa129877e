"""Copy a built site into place without harming what is there, even if the copy is stopped."""

import hashlib
import json
import shutil
from collections import defaultdict
from pathlib import Path

from foodweb.errors import FoodwebError

# What was written, so that a later build replaces or removes nothing else. It gives each file's
# digest. While a copy is under way it gives a list: the file may have any of them.
MANIFEST = ".foodweb-site.json"
_PART = ".foodweb-part"  # a file gets its name only once it is whole

Digests = dict[str, set[str]]


def install(site: Path, out: Path) -> None:
    """Copy a site into `out`, touching only files that an earlier build wrote and nobody edited."""
    ours = written_before(out)
    files = {p.relative_to(site).as_posix(): _digest(p) for p in site.rglob("*") if p.is_file()}
    for name, digest in files.items():
        ours[name].add(digest)
        target = out / name
        blocked = any(parent.is_file() for parent in target.parents) or target.is_symlink()
        if blocked or (target.exists() and _digest(target) not in ours[name]):
            raise _in_the_way(target)

    out.mkdir(parents=True, exist_ok=True)
    _write_manifest(out, {name: sorted(digests) for name, digests in ours.items()})
    for name in files:
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(site / name, out / _PART)
        (out / _PART).replace(out / name)
    for name in ours.keys() - files.keys():
        stale = out / name
        if stale.resolve().is_relative_to(out.resolve()) and _digest(stale) in ours[name]:
            stale.unlink()
    _write_manifest(out, files)


def written_before(out: Path) -> Digests:
    """The files of earlier builds, with their digests. Refuses a folder that cannot be used."""
    if any(path.is_file() for path in (out, *out.parents)):
        raise FoodwebError(f"{out} cannot be a folder, because a file is in its place")
    found: Digests = defaultdict(set)
    try:
        for name, digests in dict(json.loads((out / MANIFEST).read_bytes())).items():
            found[name] = {digests} if isinstance(digests, str) else set(digests)
    except FileNotFoundError:
        if (out / "index.html").exists():
            raise _in_the_way(out / "index.html") from None
    except (ValueError, TypeError):
        raise FoodwebError(f"{out / MANIFEST} is damaged; choose another --out") from None
    return found


def _write_manifest(out: Path, content: dict) -> None:
    (out / _PART).write_text(json.dumps(content, indent=0, sort_keys=True), encoding="utf-8")
    (out / _PART).replace(out / MANIFEST)


def _in_the_way(path: Path) -> FoodwebError:
    return FoodwebError(
        f"{path} is in the way, and foodweb did not write it; move it or choose another --out"
    )


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else "not a file"
