"""Runs Galaxy's importer on a tarball. Its own command succeeds in spite of warnings; this one does not."""

from __future__ import annotations

import logging
import sys
from logging.handlers import BufferingHandler
from pathlib import Path

from galaxy_importer.collection import CollectionFilename, import_collection
from galaxy_importer.config import Config


def main() -> int:
    tarball = Path(sys.argv[1])
    complaints = BufferingHandler(capacity=sys.maxsize)
    logger = logging.Logger("galaxy_importer", logging.WARNING)
    logger.addHandler(complaints)
    name = CollectionFilename(*tarball.name.removesuffix(".tar.gz").split("-", 2))
    with tarball.open("rb") as file:
        import_collection(file, name, logger=logger, cfg=Config({"check_required_tags": True}))
    for record in complaints.buffer:
        print(f"{record.levelname}: {record.getMessage()}")
    print(f"galaxy-importer: {len(complaints.buffer)} warnings or errors")
    return int(bool(complaints.buffer))


if __name__ == "__main__":
    sys.exit(main())
