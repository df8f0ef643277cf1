"""Work done with the earlier version in the Wine trial, which the new version must find as it was."""

import json

import pytest
import screen
import wine_usage as usage
from PIL import Image


def _differences(later, earlier, place=""):
    """Each place where the later answer departs from the earlier. Keys may be added, and figures agree to the cent."""
    if isinstance(earlier, dict) and isinstance(later, dict):
        for key, value in earlier.items():
            yield from _differences(later[key], value, f"{place}.{key}") if key in later else [f"{place}.{key} is gone"]
    elif isinstance(earlier, list) and isinstance(later, list) and len(later) == len(earlier):
        for k, pair in enumerate(zip(later, earlier, strict=True)):
            yield from _differences(*pair, f"{place}[{k}]")
    elif later != (pytest.approx(earlier, abs=0.005) if isinstance(earlier, float) else earlier):
        yield f"{place} was {earlier!r}, and is {later!r}"


class EarlierWork:
    def __init__(self, wine, program, studies, data):
        """Saves two studies and a portfolio, imports prices, and chooses the dark theme."""
        self.wine, self.studies, self.settings = wine, studies, data / "settings.json"
        self.study, self.converted = studies / "saved before.lcca", studies / "converted before.lcca"
        blcc = program / "blcc.exe"
        wine.run(blcc, "convert", studies / "bâtiment nº 1.xml", self.converted)
        wine.run(blcc, "convert", next(program.glob("**/examples/financed.lcca")), self.study)
        wine.run(blcc, "screen", studies / "measures.csv", "-o", studies / "saved before.lccp")
        usage.import_prices(wine, blcc, studies, 0.02)
        self.answers = self._answers(blcc)
        app = usage.open_window(wine, program, self.study)
        screen.press("alt+v", "d", "ctrl+s")
        usage.close_app(app)
        self.chosen = json.loads(self.settings.read_bytes())
        assert (self.chosen["theme"], self.chosen["recent"][0]) == ("dark", wine.name(self.study)), self.chosen

    def _answers(self, blcc):
        lines = self.wine.run(blcc, "run", "--json", self.study, self.converted).splitlines()
        lines.append(self.wine.run(blcc, "screen", "--json", self.studies / "saved before.lccp"))
        # Advice may grow from one version to the next, and a check may be reworded. Its status must stay.
        answers = [json.loads(line) | {"warnings": None, "notes": None} for line in lines]
        for answer in answers:
            for check in answer.get("checks", ()):
                del check["message"]
        return answers

    def check(self, program, pictures):
        differences = list(_differences(self._answers(program / "blcc.exe"), self.answers))
        assert not differences, "\n".join(differences)
        usage.assert_escalation(self.wine, program / "blcc.exe", 0.02)
        for path in (self.study, self.studies / "saved before.lccp"):
            app = usage.open_window(self.wine, program, path)
            screen.photograph(picture := pictures / f"upgraded-{path.suffix[1:]}.png", after=6)
            usage.close_app(app)
            with Image.open(picture) as seen:
                assert seen.convert("L").resize((1, 1)).getpixel((0, 0)) < 100, "The dark theme was lost."
        assert set(self.chosen["recent"]) <= set(json.loads(self.settings.read_bytes())["recent"])
        # The other screenshots are of the usual theme.
        self.settings.unlink()
