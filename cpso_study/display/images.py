"""A figure as an image for a notebook, and as files."""

import warnings
from io import BytesIO
from pathlib import Path

import matplotlib
from IPython.display import Image
from matplotlib.figure import Figure

from cpso_study.experiment.store import atomic

UNDATED = {"png": {"Software": None}, "pdf": {"CreationDate": None}}  # so that equal files repeat


def image(figure: Figure, description: str, stem: Path | None = None, pdf: bool = False) -> Image:
    """With a `stem`, the image is also written to that path with .png, and perhaps with .pdf.

    `description` is its alternative text, unless `plots.described` has given the figure one.
    """
    files = {kind: BytesIO() for kind in (("png", "pdf") if stem and pdf else ("png",))}
    # Journals ask for fonts of type 42.
    with warnings.catch_warnings(), matplotlib.rc_context({"pdf.fonttype": 42}):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for kind, file in files.items():
            figure.savefig(file, format=kind, dpi=110, metadata=UNDATED[kind])
            if stem:
                with atomic(stem.with_name(f"{stem.name}.{kind}")) as scratch:
                    scratch.write_bytes(file.getvalue())
    return Image(files["png"].getvalue(), alt=str(figure.get_label()) or description)
