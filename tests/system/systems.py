"""Small systems for the tests of the study and of its tab."""

from dataclasses import replace

from tests.lines import lamp
from workbench.model import MachineType, System, edits

SYSTEM = System(
    demand=100, period=4000, transfer_time=2, machine_cost=1000, pallet_cost=150, buffer_cost=20
)


def lamp_system(**changes):
    """A unit every 40 s, from 150 s of work."""
    return replace(lamp(staging_capacity=3), system=replace(SYSTEM, **changes))


def two_types(**changes):
    """Presses do A to D (104.5 s), and robots E to G (45.5 s)."""
    kinds = MachineType("Press", cost=3000), MachineType("Robot", staging_capacity=2)
    project = replace(lamp_system(**changes), machine_types=kinds)
    return edits.update_tasks(project, "EFG", machine_type="Robot")
