"""Running outside programs, and keeping what they made."""

import hashlib
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path


class FlowError(Exception):
    """A failure that the user can act on. Its message is all that is printed."""


def run(
    command: list[str], folder: Path | None = None, ok: tuple[int, ...] = (0,)
) -> str:
    """What a program prints, if it ends with one of the codes `ok`."""
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            check=False,
        )
    except OSError as error:
        raise FlowError(
            f"cannot run {command[0]}: {error.strerror}. Install it, or put it on the PATH"
        ) from error
    if done.returncode not in ok:
        last_lines = (done.stdout + done.stderr).strip().splitlines()[-15:]
        raise FlowError("\n".join([f"{command[0]} failed:", *last_lines]))
    return done.stdout


def digest(inputs: Iterable[str | bytes]) -> str:
    whole = hashlib.sha256()
    for item in inputs:
        data = item.encode() if isinstance(item, str) else item
        whole.update(hashlib.sha256(data).digest())
    return whole.hexdigest()[:20]


def cached(
    cache: Path, job: str, inputs: Iterable[str | bytes], make: Callable[[Path], None]
) -> Path:
    """The folder that `make` fills from these inputs. It appears only once it is whole."""
    folder = cache / f"{job}-{digest(inputs)}"
    if not folder.is_dir():
        cache.mkdir(parents=True, exist_ok=True)
        draft = Path(tempfile.mkdtemp(prefix="draft-", dir=cache))
        try:
            make(draft)
            try:
                os.rename(draft, folder)
            except OSError:
                # Another run may have made the same folder meanwhile.
                if not folder.is_dir():
                    raise
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    return folder
