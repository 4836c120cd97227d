"""Writing a file whole or not at all."""

import bz2
import gzip
import lzma
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from io import BufferedIOBase
from pathlib import Path

_COMPRESSORS: dict[str, Callable[[Path], BufferedIOBase]] = {
    ".gz": partial(gzip.GzipFile, mode="wb", compresslevel=6, mtime=0),
    ".xz": partial(lzma.LZMAFile, mode="wb", preset=1),
    ".bz2": partial(bz2.BZ2File, mode="wb"),
    # Kissat and CaDiCaL know it by the dictionary size of the default preset.
    ".lzma": partial(lzma.LZMAFile, mode="wb", format=lzma.FORMAT_ALONE),
}


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, whose content takes the place of `path` if all goes well, compressed if that is its name."""
    if path.exists() and not path.is_file():
        yield path
        return
    target, suffix = path.resolve(), path.suffix.lower()
    with tempfile.TemporaryDirectory(prefix=".tswap-enc-", dir=target.parent) as folder:
        draft = Path(folder, "plain")
        yield draft
        if suffix in _COMPRESSORS:
            plain, draft = draft, Path(folder, path.name)
            with plain.open("rb") as source, _COMPRESSORS[suffix](draft) as out:
                shutil.copyfileobj(source, out)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
