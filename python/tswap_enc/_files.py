"""Writing a file whole or not at all."""

import gzip
import lzma
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

COMPRESSED = (".gz", ".xz")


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
        if suffix in COMPRESSED:
            plain, draft = draft, Path(folder, path.name)
            with (
                plain.open("rb") as source,
                gzip.GzipFile(draft, "wb", 6, mtime=0) if suffix == ".gz" else lzma.open(draft, "wb", preset=1) as out,
            ):
                shutil.copyfileobj(source, out)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
