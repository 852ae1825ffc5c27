"""The OpenCV peer: sphere maps to standard cube faces, as fast and as well as its `remap` can be made to go.

The maps are computed while the first source is decoded, and the four sides share one. A source that is far larger than
the faces need is shrunk first. Faces are made and written on a thread for each core. OpenEXR is read by OpenImageIO,
whose reader is threaded.
"""
import argparse
import functools
import os
from concurrent.futures import ThreadPoolExecutor

os.environ["OPENCV_IO_ENABLE_OPENEXR"] = "1"

import cv2
import numpy as np

parser = argparse.ArgumentParser()
parser.add_argument("--bilinear", action="store_true", help="instead of Lanczos")
parser.add_argument("--floats", action="store_true", help="round only the output, which is slower and more exact")
parser.add_argument("size", type=int)
parser.add_argument("extension")
parser.add_argument("folder")
parser.add_argument("sources", nargs="+")
args = parser.parse_args()

FACES = ["px", "nx", "py", "ny", "pz", "nz"]
TURNS = {"pz": 0, "px": 0.25, "nz": 0.5, "nx": -0.25}
KERNEL = cv2.INTER_LINEAR if args.bilinear else cv2.INTER_LANCZOS4
OPTIONS = [cv2.IMWRITE_JPEG_QUALITY, 95] if args.extension == "jpg" else []


def read(path):
    if path.endswith(".exr"):
        import OpenImageIO

        image = cv2.cvtColor(OpenImageIO.ImageInput.open(path).read_image(0, 0, 0, 3, "float"), cv2.COLOR_RGB2BGR)
    else:
        image = cv2.imread(path, cv2.IMREAD_UNCHANGED)
    if args.floats:
        image = image.astype(np.float32)
    if image.shape[1] > 8 * args.size:
        image = cv2.resize(image, (8 * args.size, 4 * args.size), interpolation=cv2.INTER_AREA)
    return image


def places(face, height, width):
    if face == "py":
        x, y = top
    elif face == "ny":
        x, y = top[0][::-1], 1 - top[1]
    else:
        x, y = side[0] + TURNS[face], side[1]
    return x * width - 0.5, y * height - 0.5


def write(index, image, face):
    pixels = cv2.remap(image, *places(face, *image.shape[:2]), KERNEL, borderMode=cv2.BORDER_WRAP)
    if not cv2.imwrite(f"{args.folder}/{index}_{face}.{args.extension}", pixels, OPTIONS):
        raise OSError(f"cannot write {face}")


if len(args.sources) > 1:
    places = functools.cache(places)

with ThreadPoolExecutor(os.cpu_count()) as pool:
    reading = pool.submit(read, args.sources[0])
    u, v = np.meshgrid(*[(2 * np.arange(args.size, dtype=np.float32) + 1) / args.size - 1] * 2)
    side = 0.5 + np.arctan(u) / (2 * np.pi), 0.5 + np.arctan(v / np.hypot(u, 1)) / np.pi
    top = 0.5 + np.arctan2(u, v) / (2 * np.pi), np.arctan(np.hypot(u, v)) / np.pi
    for index, following in enumerate([*args.sources[1:], None]):
        source = reading.result()
        reading = following and pool.submit(read, following)
        list(pool.map(functools.partial(write, index, source), FACES))
