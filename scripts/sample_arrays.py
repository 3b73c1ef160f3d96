"""Writes the files in tests/arrays as NumPy, SciPy and Pillow save them. It needs all three.

python3 scripts/sample_arrays.py
"""

from importlib import import_module
from pathlib import Path

import numpy as np

FOLDER = Path(__file__).resolve().parent.parent / "tests" / "arrays"
ORIENTATION_TAG = 0x0112


def write_fields() -> None:
    savemat = import_module("scipy.io").savemat
    along_x, along_y = ((np.arange(count) + 0.5) * 2 * np.pi / count for count in (12, 10))
    x, y = np.meshgrid(along_x, along_y)
    u = 2 * np.sin(x) * np.cos(y) + np.cos(y)
    v = -2 * np.cos(x) * np.sin(y)
    np.savez_compressed(FOLDER / "one.npz", u)
    np.savez(FOLDER / "several.npz", x=along_x, u=u.astype(np.float32), v=np.asfortranarray(v), note="words")
    workspace = {
        "note": "words",
        "settings": {"nu": 0.1},
        "steps": np.uint8(3),
        "modes": np.ones((2, 2), complex),
        "whole": np.array([[-3, 70000], [0, 1]], np.int32),
        "u": u,
        "velocity": np.dstack([u, v]).astype(np.float32),
    }
    savemat(FOLDER / "compressed.mat", workspace, do_compression=True)
    savemat(FOLDER / "plain.mat", {"note": "words", "u": u, "v": v.astype(np.float32)})
    savemat(FOLDER / "level-4.mat", {"note": "words", "u": u, "v": v.astype(np.float32)}, format="4")
    np.savetxt(FOLDER / "rows.csv", u, fmt="%.7f", delimiter=",")
    points = np.column_stack([array.T.ravel() for array in (x, y, u, v)])
    np.savetxt(FOLDER / "points.csv", points, fmt="%.7f", delimiter=",", header="x,y,u,v")


def write_pictures() -> None:
    """One picture, stored in each of EXIF's eight orientations."""
    image, operations = import_module("PIL.Image"), import_module("PIL.ImageOps")
    shown = image.fromarray(np.arange(0, 240, 40, dtype=np.uint8).reshape(2, 3))
    shown.save(FOLDER / "shown.png")
    for orientation in range(1, 9):
        note = image.Exif()
        note[ORIENTATION_TAG] = orientation
        path = FOLDER / f"stored-{orientation}.png"
        for stored in [shown, *(shown.transpose(turn) for turn in image.Transpose)]:
            stored.save(path, exif=note)
            if np.array_equal(operations.exif_transpose(image.open(path)), shown):
                break


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    write_fields()
    write_pictures()
