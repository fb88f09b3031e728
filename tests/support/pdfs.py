"""A PDF as poppler sees it."""

import io
import subprocess

import numpy as np
from PIL import Image


def page_texts(path):
    done = subprocess.run(["pdftotext", "-enc", "UTF-8", "-raw", path, "-"], capture_output=True, check=True)
    return [" ".join(page.split()) for page in done.stdout.decode().split("\f")[:-1]]


def page_ink(path, page, dots_per_mm):
    """True where the page, counted from 1, is dark."""
    command = ["pdftoppm", "-gray", "-r", str(25.4 * dots_per_mm), "-f", str(page), "-l", str(page), path]
    done = subprocess.run(command, capture_output=True, check=True)
    return np.asarray(Image.open(io.BytesIO(done.stdout))) < 128
