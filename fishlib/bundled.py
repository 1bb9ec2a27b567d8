"""Where the notebooks and data that came with the package are."""

from pathlib import Path


def bundled() -> Path:
    """Inside a wheel, or around a checkout."""
    package = Path(__file__).parent
    return package / "bundle" if (package / "bundle").is_dir() else package.parent
