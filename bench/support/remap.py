"""The OpenCV peer: sphere maps to standard cube faces with Lanczos. The maps are computed once for all sources.

Usage: remap.py SIZE EXTENSION OUT_FOLDER SOURCE...
"""
import sys

import cv2
import numpy as np


def maps(size, width, height):
    t = (2 * np.arange(size, dtype=np.float32) + 1) / size - 1
    u, v = np.meshgrid(t, t)
    one = np.ones_like(u)
    faces = {"px": (one, -v, -u), "nx": (-one, -v, u), "py": (u, one, v),
             "ny": (u, -one, -v), "pz": (u, -v, one), "nz": (-u, -v, -one)}
    return {
        name: ((np.arctan2(x, z) / (2 * np.pi) + 0.5) * width - 0.5,
               (0.5 - np.arctan2(y, np.sqrt(x * x + z * z)) / np.pi) * height - 0.5)
        for name, (x, y, z) in faces.items()
    }


size, extension, out = int(sys.argv[1]), sys.argv[2], sys.argv[3]
tables = None
for index, path in enumerate(sys.argv[4:]):
    source = cv2.imread(path, cv2.IMREAD_UNCHANGED)
    tables = tables or maps(size, source.shape[1], source.shape[0])
    for name, (x, y) in tables.items():
        face = cv2.remap(source, x, y, cv2.INTER_LANCZOS4, borderMode=cv2.BORDER_WRAP)
        cv2.imwrite(f"{out}/{index}_{name}.{extension}", face)
