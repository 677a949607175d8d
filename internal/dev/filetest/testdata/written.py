"""Writes written.zip: small matrices as NumPy, SciPy and R write them, in each layout and compression."""

import bz2
import gzip
import lzma
import subprocess
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse as sp

R = r"""
x <- matrix(c(1.5, 0, 0, -2, 0, 3), 2, 3, dimnames = list(c("1 \"a\"", "b-2"), c("y", "p", "q")))
write.table(x, "r-table.txt")
write.table(x, "r-comma.txt", dec = ",")
write.table(x, "r-corner.txt", col.names = NA)
write.table(x, "r-bare.txt", row.names = FALSE, quote = FALSE)
write.table(x, bzfile("r-table.bz2"))
write.table(x, xzfile("r-table.xz"))
write.table(t(x), "turned-r.txt")
Matrix::writeMM(Matrix::Matrix(x, sparse = TRUE), "sparse-r.mtx")
"""

x = np.array([[1.5, 0, 0], [0, -2, 3]])
repeated = sp.coo_matrix(([3, 1, -2, 0.5], ([1, 0, 1, 0], [2, 0, 1, 0])), shape=x.shape)
symmetric = np.array([[1, 2, 0], [2, 0, 3], [0, 3, 4]])
skew = np.triu(symmetric, 1) - np.tril(symmetric, -1)

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    subprocess.run(["Rscript", "-"], input=R, text=True, cwd=folder, check=True)
    for layout in ["csr", "csc"]:
        sp.save_npz(folder / f"sparse-{layout}.npz", sp.csr_matrix(x).asformat(layout))
    sp.save_npz(folder / "sparse-coo.npz", repeated, compressed=False)
    sp.save_npz(folder / "dia.npz", sp.dia_matrix(x))
    scipy.io.mmwrite(folder / "sparse.mtx", repeated)
    scipy.io.mmwrite(folder / "dense.mtx", x)
    scipy.io.mmwrite(folder / "pattern.mtx", sp.coo_matrix(x), field="pattern")
    for kind, square in [("symmetric", symmetric), ("skew", skew)]:
        scipy.io.mmwrite(folder / f"{kind}-dense.mtx", square)
        scipy.io.mmwrite(folder / f"{kind}-sparse.mtx", sp.coo_matrix(square))
    np.save(folder / "dense.npy", x)
    np.save(folder / "dense-fortran.npy", np.asfortranarray(x, "f4"))
    np.save(folder / "cube.npy", np.asfortranarray(np.arange(12).reshape(2, 2, 3)))
    np.save(folder / "labels.npy", np.array(["no", "yes"]))
    np.savez(folder / "dense-unnamed.npz", x)
    (folder / "sparse.mtx.gz").write_bytes(gzip.compress((folder / "sparse.mtx").read_bytes()))
    (folder / "dense.npy.xz").write_bytes(lzma.compress((folder / "dense.npy").read_bytes(), preset=0))
    (folder / "sparse.npz.bz2").write_bytes(bz2.compress((folder / "sparse-csr.npz").read_bytes()))
    with zipfile.ZipFile("written.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(folder.iterdir()):
            archive.write(path, path.name)
