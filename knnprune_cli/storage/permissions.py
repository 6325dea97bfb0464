"""Give a new file the owner, group, mode, ACL and extended attributes of the one that it replaces."""

import os
import stat
import struct
import sys
from contextlib import suppress

# Linux keeps ACLs as extended attributes. A POSIX one is a version, then entries of tag, rights and id.
_POSIX_ACL, _NFS_ACL = "system.posix_acl_access", "system.nfs4_acl"
_ACL_START, _ACL_ENTRY = 4, struct.Struct("<HHI")
_OWNING_GROUP = 0x04
_TIED_TO_CONTENT = ("security.capability", "security.evm", "security.ima")


def copy_permissions(earlier: str, new: str) -> None:
    """Keep what the system lets us. Where it refuses the group or the ACL, the group gains no right.

    `new` must be private so far; it is opened to others only by the last two steps.
    """
    status = os.stat(earlier)
    attributes = _attributes(earlier)
    acls = {name: attributes.pop(name) for name in (_POSIX_ACL, _NFS_ACL) if name in attributes}
    _set_attributes(new, attributes)
    _drop_inherited_acl(new)
    group_kept = _copy_owners(status, new)

    mode = stat.S_IMODE(status.st_mode)
    others = mode & stat.S_IRWXO
    if _POSIX_ACL in acls and not group_kept:
        acls[_POSIX_ACL] = _with_group_limited(acls[_POSIX_ACL], others)
    # Under an ACL, the mode's group bits are the most that any named user may do. The ACL brings them back.
    if _POSIX_ACL in acls or not group_kept:
        mode &= ~stat.S_IRWXG | others << 3
    with suppress(PermissionError):  # FAT and some network shares have no modes
        os.chmod(new, mode)
    _set_attributes(new, acls)


def _copy_owners(earlier: os.stat_result, new: str) -> bool:
    """Return whether the group is the same."""
    if sys.platform != "win32":
        with suppress(OSError):  # only a group's members may choose it, and only root may give a file away
            os.chown(new, -1, earlier.st_gid)
            os.chown(new, earlier.st_uid, -1)
    return os.stat(new).st_gid == earlier.st_gid


def _with_group_limited(acl: bytes, limit: int) -> bytes:
    return acl[:_ACL_START] + b"".join(
        _ACL_ENTRY.pack(tag, rights & limit if tag == _OWNING_GROUP else rights, who)
        for tag, rights, who in _ACL_ENTRY.iter_unpack(acl[_ACL_START:])
    )


def _attributes(path: str) -> dict[str, bytes]:
    attributes: dict[str, bytes] = {}
    if sys.platform == "linux":  # Python knows no others
        with suppress(OSError):
            for name in os.listxattr(path):
                with suppress(OSError):
                    attributes[name] = os.getxattr(path, name)
    return {name: value for name, value in attributes.items() if name not in _TIED_TO_CONTENT}


def _set_attributes(path: str, attributes: dict[str, bytes]) -> None:
    if sys.platform == "linux":
        for name, value in attributes.items():
            with suppress(OSError):
                os.setxattr(path, name, value)


def _drop_inherited_acl(path: str) -> None:
    """A new file gets its folder's default ACL, which may admit people whom the earlier file did not."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.removexattr(path, _POSIX_ACL)
