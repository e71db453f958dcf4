"""Faults of the system, made for real."""

import os
from contextlib import contextmanager

import pytest

_NOBODY = 65534


@contextmanager
def files_limited_to(size_bytes):
    """No file of this process can grow past this size, as if the disk filled there."""
    resource = pytest.importorskip("resource", reason="this system cannot limit a file's size")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size_bytes, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@contextmanager
def permissions_enforced():
    """Be an ordinary user for a while, since root may write anywhere."""
    if os.name != "posix":
        pytest.skip("this system has no POSIX permissions")
    user = os.geteuid()
    os.seteuid(user or _NOBODY)
    try:
        yield
    finally:
        os.seteuid(user)
