"""Writes kinds.npz: the numbers 0..23 as a 2x3x4 array, in each type and order."""
import numpy as np

a = np.arange(24).reshape(2, 3, 4)
kinds = {k: a.astype(k) for k in "f8 f4 f2 i8 i4 i2 i1 u8 u4 u2 u1".split()}
np.savez_compressed(
    "kinds.npz", **kinds,
    big_f8=a.astype(">f8"), big_i2=a.astype(">i2"),
    fortran_f8=np.asfortranarray(a, "f8"), fortran_f4=np.asfortranarray(a, "f4"),
    boolean=np.array([True, False, True]), negative=np.array([-3, 4], "i1"),
    half=np.array([-0.375, 65504, 2**-24, -np.inf], ">f2"), complex=np.array([1j]),
    text=np.array(["a", "größe"]), big_text=np.array(["a", "größe"], ">U5"), bytes=np.array([b"a", "größe".encode()]),
)
