"""The last step of web.sh: makes the site and the single file of what wasm-bindgen wrote, and of the assets.

pack_web.py BOUND SITE LICENCE...
"""

import base64
import gzip
import hashlib
import io
import json
import re
import shutil
import sys
from pathlib import Path

import zopfli.gzip  # type: ignore[import-untyped, unused-ignore]
from PIL import Image, ImageSequence

ASSETS = Path(__file__).resolve().parent.parent / "assets"
ICON_SIZE = (64, 64)


def script(path: Path) -> str:
    text = path.read_text(encoding="utf-8")
    if re.search(r"</script|<!--", text, re.IGNORECASE):
        sys.exit(f"{path} cannot stand inside a script element")
    return text


def webp(image: Image.Image) -> bytes:
    encoded = io.BytesIO()
    image.save(encoded, "WEBP", quality=75)
    return encoded.getvalue()


def parts_to_download(bound: Path) -> dict[str, bytes]:
    """The program, and the gallery's pictures by their keys."""
    # Zopfli writes gzip that is 4% smaller.
    parts = {"program": zopfli.gzip.compress((bound / "spdg_bg.wasm").read_bytes(), numiterations=1)}
    keys = (ASSETS / "gallery.txt").read_text(encoding="utf-8").splitlines()
    for key, frame in zip(keys, ImageSequence.Iterator(Image.open(ASSETS / "gallery.gif")), strict=True):
        parts[key] = webp(frame.convert("RGB"))
    return parts


def main(bound: Path, site: Path, licences: list[Path]) -> None:
    parts = parts_to_download(bound)
    bundle = b"".join(parts.values())
    # Named by its content, so that no cache pairs it with the page of another build.
    name = f"spdg-{hashlib.sha256(bundle).hexdigest()[:12]}.bin"
    places = {
        "icon": base64.b64encode(webp(Image.open(ASSETS / "icon.png").resize(ICON_SIZE))).decode(),
        "bindings": script(bound / "spdg.js"),
        "worker": script(ASSETS / "web/worker.js"),
        "page": script(ASSETS / "web/page.js"),
        "contents": json.dumps({"file": name, "lengths": [[key, len(part)] for key, part in parts.items()]}),
        "licences": "\n\n".join(map(script, licences)),
    }
    template = (ASSETS / "web/index.html").read_text(encoding="utf-8")

    def page(embedded: bytes) -> str:
        filled = places | {"bundle": base64.b64encode(embedded).decode()}
        return re.sub(r"\{\{(\w+)\}\}", lambda place: filled[place[1]], template)

    shutil.rmtree(site, ignore_errors=True)
    site.mkdir(parents=True)
    (site / name).write_bytes(bundle)
    (site / "index.html").write_text(page(b""), encoding="utf-8")
    (site / "spdg.html").write_text(page(bundle), encoding="utf-8")
    download = len(bundle) + len(gzip.compress((site / "index.html").read_bytes()))
    single = (site / "spdg.html").stat().st_size
    print(f"{site}/index.html downloads {download / 1e6:.2f} MB, compressed; {site}/spdg.html is {single / 1e6:.2f} MB")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), [Path(name) for name in sys.argv[3:]])
