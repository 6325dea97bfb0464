"""Replacing a file changes its content, and not who may use it."""

import errno
import os
import stat
import struct
import sys

import pytest

from knnprune_cli.storage.destination import write_outputs

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs extended attributes")

ACCESS, DEFAULT = "system.posix_acl_access", "system.posix_acl_default"


def acl(group):
    """As `setfacl --set u::rw,u:1234:rw,g::GROUP,m::rw,o::-` stores it."""
    entries = [(0x01, 6, -1), (0x02, 6, 1234), (0x04, group, -1), (0x10, 6, -1), (0x20, 0, -1)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)


def set_attribute(path, name, value):
    try:
        os.setxattr(path, name, value)
    except OSError as error:
        pytest.skip(f"this file system takes no {name}: {error}")


def replaced(path):
    """Replace the file, and return its mode, group and attributes."""
    write_outputs([(path, b"new")])
    assert path.read_bytes() == b"new"
    attributes = {name: os.getxattr(path, name) for name in os.listxattr(path) if "selinux" not in name}
    return stat.S_IMODE(path.stat().st_mode), path.stat().st_gid, attributes


def refuse(*_):
    raise OSError(errno.EPERM, "Operation not permitted")


@pytest.fixture
def file(save):
    return save("old")


@pytest.fixture
def other_group(file):
    groups = {4321} if os.geteuid() == 0 else set(os.getgroups()) - {file.stat().st_gid}
    if not groups:
        pytest.skip("needs a second group")
    os.chown(file, -1, min(groups))
    return min(groups)


def test_the_acl_and_other_attributes_are_kept(file):
    attributes = {ACCESS: acl(group=0), "user.origin": b"run 7", "user.empty": b""}
    for name, value in attributes.items():
        set_attribute(file, name, value)
    assert replaced(file) == (0o660, os.getegid(), attributes)


def test_the_group_is_kept(file, other_group):
    file.chmod(0o660)
    assert replaced(file) == (0o660, other_group, {})


def test_only_a_new_file_gets_the_default_acl_of_its_folder(file, tmp_path):
    file.chmod(0o640)
    set_attribute(tmp_path, DEFAULT, acl(group=4))
    assert replaced(file)[::2] == (0o640, {})
    assert replaced(tmp_path / "fresh")[2] == {ACCESS: acl(group=4)}


def test_a_refused_acl_does_not_open_the_file_to_its_group(file, monkeypatch):
    set_attribute(file, ACCESS, acl(group=0))
    monkeypatch.setattr(os, "setxattr", refuse)
    assert replaced(file)[::2] == (0o600, {})


def test_the_rights_of_a_refused_group_do_not_pass_to_ours(file, other_group, monkeypatch):
    file.chmod(0o664)
    monkeypatch.setattr(os, "chown", refuse)
    assert replaced(file) == (0o644, os.getegid(), {})


def test_named_users_keep_their_rights_when_the_group_is_refused(file, other_group, monkeypatch):
    set_attribute(file, ACCESS, acl(group=6))
    monkeypatch.setattr(os, "chown", refuse)
    assert replaced(file) == (0o660, os.getegid(), {ACCESS: acl(group=0)})


def test_a_file_system_without_attributes(file, monkeypatch):
    file.chmod(0o664)
    for call in ("listxattr", "removexattr"):
        monkeypatch.setattr(os, call, refuse)
    write_outputs([(file, b"new")])
    assert (file.read_bytes(), stat.S_IMODE(file.stat().st_mode)) == (b"new", 0o664)
