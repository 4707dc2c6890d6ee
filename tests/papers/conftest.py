import io
import zipfile

import pytest


@pytest.fixture
def pdf():
    """Make a PDF file from pages, each a list of (x, y, text)."""

    def make(*pages, locked=False):
        kids = " ".join(f"{4 + 2 * number} 0 R" for number in range(len(pages)))
        objects = [
            "<< /Type /Catalog /Pages 2 0 R >>",
            f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>",
            "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
        ]
        for page in pages:
            shown = " ".join(f"BT /F 10 Tf {x} {y} Td ({text}) Tj ET" for x, y, text in page)
            objects += [
                "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 600 800] "
                f"/Resources << /Font << /F 3 0 R >> >> /Contents {len(objects) + 2} 0 R >>",
                f"<< /Length {len(shown)} >>\nstream\n{shown}\nendstream",
            ]
        key = "<" + "ab" * 32 + ">"
        lock = f"/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O {key} /U {key} >>" * locked
        body = "".join(f"{n} 0 obj\n{text}\nendobj\n" for n, text in enumerate(objects, 1))
        return f"%PDF-1.4\n{body}trailer\n<< /Root 1 0 R {lock} >>\n%%EOF\n".encode()

    return make


@pytest.fixture
def zipped():
    def make(parts):
        data = io.BytesIO()
        with zipfile.ZipFile(data, "w") as package:
            for name, text in parts.items():
                package.writestr(name, text)
        return data.getvalue()

    return make
