"""Write files so that an interruption never leaves half of one."""

import os
import secrets
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from simcheck.errors import InputError


def prepare_folder(folder: Path) -> None:
    """Make `folder` and prove that it can be written to, before any work is spent."""
    probe = folder / f".{secrets.token_hex(4)}.tmp"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except FileExistsError:
        raise InputError(f"cannot write into {folder}: it is a file, not a folder") from None
    except OSError as error:
        raise InputError(f"cannot write into {folder}: {error.strerror}") from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a scratch path to write to, which replaces `path` only if the block ends well."""
    scratch = path.with_name(f".{secrets.token_hex(4)}.tmp")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        scratch.unlink(missing_ok=True)


def write_texts(texts: Mapping[Path, str]) -> None:
    """Write every file in full before replacing any."""
    with ExitStack() as stack:
        for path, text in texts.items():
            stack.enter_context(replacing(path)).write_text(text, encoding="utf-8", newline="")
