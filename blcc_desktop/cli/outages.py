"""`blcc outages`."""

from blcc_desktop.cli.options import Commands, Options, add_command, add_json, given_options, share, typed
from blcc_desktop.cli.output import print_json
from blcc_desktop.cli.plain_text import print_blocks
from blcc_desktop.engine.outage_frequency import backup_fault, chance_of_lasting, downtime, outages_fault
from blcc_desktop.fields import outage_inputs as fields
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.options.outages import Backup, Outage, Outages
from blcc_desktop.reports.document import Facts, Figure, Paragraph
from blcc_desktop.reports.sections.backup_power import METHOD, availability_places
from blcc_desktop.text.wording import counted, quoted

_FIELDS = {
    field.name: field
    for field in (*fields.BACKUP_FIELDS, *fields.RELIABILITY_FIELDS, *fields.COST_FIELDS, *fields.TARGET_FIELDS)
}
_OPTIONS = {
    "generators": ("--generators", "N", "how many there are (default: 0)"),
    "needed": ("--needed", "K", "how many must run to carry the load (default: 1)"),
    "fuel_hours": ("--fuel-hours", "HOURS", "default: no limit"),
    "storage_hours": ("--battery-hours", "HOURS", "how long storage carries the load (default: 0)"),
    "availability": ("--availability", "A", "the fraction of the time that a generator is ready (default: 0.995)"),
    "start_failure": ("--start-failure", "P", "the chance that a generator fails to start (default: 0.0094)"),
    "mttf": ("--mttf", "HOURS", "a generator's mean time to failure (default: 1100)"),
    "cost_per_outage": ("--cost-per-outage", "DOLLARS", "the loss each time the load loses power"),
    "cost_per_hour": ("--cost-per-hour", "DOLLARS", "the loss in each hour without power"),
    "days": ("--days", "DAYS", "the length of outage to outlast (default: 14)"),
}


def _outage(text: str) -> Outage:
    parts = text.split(":")
    if len(parts) != 2 or not all(map(str.strip, parts)):
        raise InputError(f"{quoted(text)} is not outages a year and their hours, such as 0.2:24.")
    return Outage(**{field.name: field.parse(part) for field, part in zip(fields.OUTAGE_FIELDS, parts, strict=True)})


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "outages", outages)
    about = "F outages a year of D hours each; give one for each kind"
    parser.add_argument(
        "--outage", type=typed(_outage), action="extend", nargs="+", required=True, metavar="F:D", help=about
    )
    for name, (flag, metavar, about) in _OPTIONS.items():
        read = share if name in ("availability", "start_failure") else typed(_FIELDS[name].parse)
        parser.add_argument(flag, dest=name, type=read, metavar=metavar, help=about)
    add_json(parser)


def outages(options: Options) -> None:
    """Work out how well backup power carries a critical load through a site's outages."""
    given = given_options(options, _OPTIONS)
    backup = Backup(**{name: given.pop(name) for name in Backup.__struct_fields__ if name in given})
    site = Outages(kinds=tuple(options.outage), **given)
    for flag, fault in (("--outage", outages_fault(site)), ("--needed", backup_fault(backup))):
        if fault:
            raise InputError(f"{flag}: {fault}")
    down, survival = downtime(site.kinds, backup), chance_of_lasting(backup, site.days)
    is_priced = given.keys() & {"cost_per_outage", "cost_per_hour"}
    loss = down.loss(site.cost_per_outage, site.cost_per_hour) if is_priced else None
    if options.json:
        answer = {"hours_down": down.hours, "availability": down.availability, "failures": down.failures}
        print_json({**answer, "expected_loss": loss, "days": site.days, "survival": survival})
        return
    places = availability_places([down.availability], site.target, least=3)
    pairs = [
        ("Availability", Figure(down.availability, "percent", places)),
        ("Hours down a year", Figure(down.hours, "number", 3)),
        (f"Chance of lasting {counted(site.days, 'day')}", Figure(survival, "percent", 2)),
        ("Expected loss a year", Figure(loss, blank="No cost was given")),
    ]
    print_blocks([Facts(pairs), Paragraph(METHOD)])
