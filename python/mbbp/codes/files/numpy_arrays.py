# SPDX-License-Identifier: GPL-3.0-or-later
"""NumPy's .npy and .npz files, and SciPy's .npz files of a sparse matrix. Pickles are refused."""

import io
import math
import zipfile

import numpy as np

from ...support import npy
from ...support.arguments import Bits
from .request import Request, refusing_damage, require_unpacked_size


def read_npy(content: bytes, request: Request) -> Bits:
    header = npy.read_header(content)
    request.require_shape(header.shape)
    require_unpacked_size(_size(header))
    with refusing_damage(".npy file"):
        array = np.load(io.BytesIO(content), allow_pickle=False)
    return request.bits(array)


def read_npz(content: bytes, request: Request) -> Bits:
    from scipy.sparse import load_npz  # which allows no pickles

    with refusing_damage(".npz file"):
        arrays = np.load(io.BytesIO(content), allow_pickle=False)
    # NumPy packs by no other method, and Python unpacks the others with no bound on memory.
    members = arrays.zip.infolist()
    if any(
        each.filename[-4:] != ".npy" or each.compress_type > zipfile.ZIP_DEFLATED
        for each in members
    ):
        raise ValueError("this is a workbook or an archive; save the sheet as CSV, or unpack it")
    with refusing_damage(".npz file"):
        heads = {name: arrays.zip.open(f"{name}.npy").read(npy.HEAD_BYTES) for name in arrays.files}
        headers = {name: npy.read_header(head) for name, head in heads.items()}
    is_sparse = {"format", "shape", "data"} <= headers.keys()
    shapes = {name: header.shape for name, header in headers.items()}
    names = list(headers) if is_sparse else [request.choose(shapes)]
    require_unpacked_size(sum(_size(headers[name]) for name in names))
    with refusing_damage(".npz file"):
        matrix = load_npz(io.BytesIO(content)) if is_sparse else arrays[names[0]]
    return request.bits(matrix)


def _size(header: npy.Header) -> int:
    if header.kind.hasobject:
        raise ValueError(
            "it holds pickled objects, which are never loaded; save an array of numbers, or a "
            "sparse matrix with scipy.sparse.save_npz"
        )
    return math.prod(header.shape) * max(header.kind.itemsize, 1)
