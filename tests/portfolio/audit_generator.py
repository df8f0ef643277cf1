"""Made-up audit tables in many layouts, each with the figures that it was made from."""

import csv
import io
import random
from dataclasses import dataclass

import openpyxl

NAMES = (
    "LED lighting retrofit", "Replace boilers", "VFDs on pumps", "Total energy recovery wheel", "Low-flow fixtures",
    "Retro-commissioning", "Roof insulation", "All-electric kitchen", "Steam trap repair", "Combined heat and power",
    "Occupancy sensors", "Package unit replacement", "DDC controls", "Chiller 2 upgrade",
)  # fmt: skip
# Each resource's usual unit and price, its names, and the size of each unit that it may be given in.
RESOURCES = {
    "electricity": ("kWh", 0.11, ("Electricity", "Electric", "Elec."), {"kWh": 1, "MWh": 1000}),
    "natural-gas": (
        "therm",
        0.95,
        ("Natural Gas", "Gas", "Nat. Gas"),
        {"therms": 1, "Dth": 10, "DTherm": 10, "MMBtu": 10},
    ),
    "distillate-oil": ("gal", 3.4, ("Fuel Oil", "#2 Fuel Oil", "Heating Oil"), {"gal": 1, "gallons": 1}),
    "water": ("kgal", 8.5, ("Water", "Water & Sewer"), {"kgal": 1, "gal": 0.001, "1,000 gal": 1}),
}
MMBTU = {"electricity": 0.003412, "natural-gas": 0.1, "distillate-oil": 0.1385, "water": 0}
HEADERS = {
    "name": ("Measure", "ECM Description", "Energy Conservation Measure", "Project Name", "Recommendation"),
    "cost": ("Installed Cost", "Implementation Cost", "Total Project Cost", "Capital Cost", "Investment", "Est. Cost"),
    "life": ("Life (years)", "Measure Life", "EUL", "Useful Life (yrs)"),
    "om": ("O&M Savings", "Annual Maintenance Savings", "Non-Energy Savings"),
    "incentive": ("Rebate", "Utility Incentive", "Incentives"),
    "utility": ("Annual Utility Cost Savings", "Utility Savings", "Annual Cost Savings"),
    "total": ("Total Annual Savings", "Total Cost Savings"),
    "payback": ("Simple Payback (years)", "Payback", "SPB (yrs)"),
}
TOTALS = ("Total", "TOTALS", "All measures", "Grand Total", "Whole program", "Recommended package", "")
NOISE = {
    "Gas Utility": ("Dominion", "National Grid"),
    "Cost effective?": ("Yes", "No"),
    "CO2 Reduction (tons/yr)": (12, 85, 140),
    "Priority": (1, 2, 3),
    "Notes": ("See appendix B", "Needs an outage", ""),
    "SIR": (1.2, 3.4, 0.8),
}


@dataclass
class Truth:
    name: str
    site: str
    cost: float
    life: int
    quantities: dict[str, float]
    """By resource, in its usual unit."""
    om: float
    incentive: float
    is_unknown: bool = False

    def dollars(self, *resources):
        return sum(self.quantities.get(each, 0) * RESOURCES[each][1] for each in resources or self.quantities)


class MadeUpAudit:
    def __init__(self, seed):
        self._random = r = random.Random(seed)
        self.style = r.choice(["dollars by fuel", "prices by fuel", "one dollar column", "prices above", "fuel rows"])
        self._resources = ["electricity", *r.sample(list(RESOURCES)[1:], r.randint(0, 3))]
        self._units = {each: r.choice(list(RESOURCES[each][3].items())) for each in self._resources}
        self._labels = {each: r.choice(RESOURCES[each][2]) for each in self._resources}
        self._has = {part for part in ("om", "incentive", "sites", "marks", "signs", "thousands") if r.random() < 0.4}
        self.is_workbook = r.random() < 0.25
        self.truths = [self._truth(name, k) for k, name in enumerate(r.sample(NAMES, r.randint(3, 9)))]
        self.rows = self._rows()

    def _chance(self, share):
        return self._random.random() < share

    def _truth(self, name, position):
        r, quantities = self._random, {}
        for each in r.sample(self._resources, r.randint(1, min(2, len(self._resources)))):
            quantities[each] = 10 * round(r.uniform(200, 3000) / RESOURCES[each][1])
        if len(quantities) > 1 and self._chance(0.2):
            quantities[min(quantities, key=lambda each: quantities[each] * RESOURCES[each][1])] *= -0.5
        cost = 100 * r.randint(80, 4000)
        return Truth(
            name,
            f"Building {100 + position // 3}" if "sites" in self._has else "",
            cost,
            r.choice([10, 12, 15, 20, 25]),
            quantities,
            r.choice([0, 50 * r.randint(10, 60)]) * ("om" in self._has),
            r.choice([0, cost // 1000 * 100]) * ("incentive" in self._has),
        )

    def _columns(self):
        """Each column that adds up: its heading, its unit, and a function that gives its figure for a measure."""
        r, pick = self._random, lambda kind: self._random.choice(HEADERS[kind])
        scale, unit = (1000, r.choice(["$k", "$000"])) if "thousands" in self._has else (1, "$")
        costs = [(pick("cost"), unit, lambda t: t.cost / scale)]
        if self._chance(0.25):
            first, second = r.choice([("Construction Cost", "Design Cost"), ("Material Cost", "Labor Cost")])
            parts = [(first, unit, lambda t: 0.75 * t.cost / scale), (second, unit, lambda t: 0.25 * t.cost / scale)]
            costs = parts + [("Total Cost", *costs[0][1:])] * self._chance(0.5)
        if "incentive" in self._has:
            costs.append((pick("incentive"), "$", lambda t: t.incentive))
            costs += [("Net Cost", "$", lambda t: t.cost - t.incentive)] * self._chance(0.3)
        savings = []
        for each in self._resources if self.style != "fuel rows" else ():
            (unit, size), label = self._units[each], f"{self._labels[each]} {r.choice(['Savings', 'Saved'])}"
            yearly = unit + r.choice(["", "/yr"])
            savings.append((label, yearly, lambda t, each=each, size=size: t.quantities.get(each, 0) / size))
            if self.style == "dollars by fuel":
                savings.append((f"{self._labels[each]} Cost Savings", "$/yr", lambda t, each=each: t.dollars(each)))
        if len(savings) > 1 and self._chance(0.25):
            savings.append(
                ("Total Energy Savings", "MMBtu", lambda t: sum(q * MMBTU[k] for k, q in t.quantities.items()))
            )
        if "om" in self._has:
            savings.append((pick("om"), "$/yr", lambda t: t.om))
        if self.style == "one dollar column" or (self.style != "fuel rows" and self._chance(0.4)):
            kind = r.choice(["utility", "total"])
            savings.append((pick(kind), "$/yr", lambda t: t.dollars() + t.om * (kind == "total")))
        return costs + savings if self._chance(0.5) else savings + costs

    def _written(self, value, unit):
        value = round(value, 3)
        if self.is_workbook:
            return value or self._random.choice([0, None])
        if not value:
            return self._random.choice(["", "0", "-"])
        text = f"{abs(value):,.3f}".rstrip("0").rstrip(".")
        if "signs" not in self._has:
            return f"{value:.10g}"
        text = f"${text}" if unit in ("$", "$/yr") else text
        return f"({text})" if value < 0 else text

    def _marked(self, truth, cells, cost_at):
        """The row with a rough or unknown cost, or a range of lives."""
        mark = self._random.choice(["rough", "unknown", "range"])
        if mark == "range":
            cells["life"] = f"{truth.life}-{truth.life + 5}"
        elif mark == "rough":
            cells[cost_at] = self._random.choice(["{}*", "~{}", "{} (est.)"]).format(cells[cost_at])
        else:
            cells[cost_at], truth.is_unknown = "TBD", True
        return cells

    def _fuel_cells(self, truth):
        for each, quantity in truth.quantities.items():
            unit, size = self._units[each]
            cells = {"fuel": self._labels[each], "saved": self._written(quantity / size, unit), "unit": unit}
            yield cells | {"price": round(RESOURCES[each][1] * size, 6)}

    def _rows(self):
        r, columns = self._random, self._columns()
        heads = {"number": ("ECM #", "")} if self._chance(0.5) else {}
        heads |= {"site": (r.choice(["Building", "Facility", "Site"]), "")} if "sites" in self._has else {}
        heads |= {"name": (r.choice(HEADERS["name"]), "")} | {k: each[:2] for k, each in enumerate(columns)}
        if self.style == "fuel rows":
            heads |= {"fuel": ("Fuel", ""), "saved": ("Annual Savings", ""), "unit": ("Unit", "")}
            heads |= {"price": ("Unit Price", "")}
        prices = {
            each: (f"{self._labels[each]} {r.choice(['Price', 'Rate'])}", f"$/{RESOURCES[each][0]}")
            for each in self._resources
        }
        heads |= prices if self.style == "prices by fuel" else {}
        heads["life"] = (r.choice(HEADERS["life"]), "")
        heads |= {"payback": (r.choice(HEADERS["payback"]), "")} if self._chance(0.5) else {}
        heads |= {title: (title, "") for title in r.sample(list(NOISE), r.randint(0, 2))}
        above = [["Level 2 energy audit"], ["Prepared March 2026"], []][: r.choice([0, 3])]
        if self.style == "prices above":
            above += [[f"{title}:", f"${RESOURCES[each][1]}/{unit[2:]}"] for each, (title, unit) in prices.items()]
        if self._chance(0.3):
            header = [[title for title, _ in heads.values()], [unit and f"({unit})" for _, unit in heads.values()]]
        else:
            header = [[f"{title} ({unit})" if unit else title for title, unit in heads.values()]]
        if self._chance(0.15):
            header[0] = [title.upper() for title in header[0]]
        body = [[cells.get(key, "") for key in heads] for cells in self._body(columns)]
        return [*above, *header, *body, *[[], ["* Estimated from RSMeans"]] * self._chance(0.3)]

    def _total(self, label, truths, columns):
        sums = {k: self._written(sum(map(figure, truths)), unit) for k, (_, unit, figure) in enumerate(columns)}
        return sums | {"name": label} | ({"life": 15} if self._chance(0.3) else {})

    def _body(self, columns):
        r, body = self._random, []
        cost_at = (
            next(k for k, (title, *_) in enumerate(columns) if title in (*HEADERS["cost"], "Total Cost"))
            if any(title in (*HEADERS["cost"], "Total Cost") for title, *_ in columns)
            else None
        )
        subtotal = r.choice(["Subtotal", "{} total", "{}"]) if "sites" in self._has and self._chance(0.5) else ""
        for position, truth in enumerate(self.truths):
            cells = {k: self._written(figure(truth), unit) for k, (_, unit, figure) in enumerate(columns)}
            cells |= {"number": f"ECM-{position + 1}", "site": truth.site, "name": truth.name, "life": truth.life}
            cells |= {"payback": round(truth.cost / (truth.dollars() + truth.om), 1)}
            cells |= {each: RESOURCES[each][1] for each in self._resources}
            cells |= {title: r.choice(values) for title, values in NOISE.items()}
            if "marks" in self._has and cost_at is not None and self._chance(0.3):
                cells = self._marked(truth, cells, cost_at)
            first, *more = self._fuel_cells(truth) if self.style == "fuel rows" else [{}]
            body += [cells | first, *more]
            at_site = [each for each in self.truths if each.site == truth.site]
            if subtotal and truth is at_site[-1] and len(at_site) > 1:
                body.append(self._total(subtotal.format(truth.site), at_site, columns))
        if self._chance(0.7):
            total = self._total(r.choice(TOTALS), self.truths, columns)
            body = [total, *body] if self._chance(0.1) else [*body, *[{}] * self._chance(0.3), total]
        return body

    def content(self):
        if self.is_workbook:
            book, stream = openpyxl.Workbook(), io.BytesIO()
            for row in self.rows:
                book.active.append(row)
            book.save(stream)
            return stream.getvalue()
        text = io.StringIO()
        csv.writer(text, delimiter=self._random.choice(",,\t")).writerows(self.rows)
        return text.getvalue().encode(self._random.choice(["utf-8", "utf-8-sig", "utf-16"]))
