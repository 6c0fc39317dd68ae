"""The cycle time that meets a demand."""

from fractions import Fraction

from workbench.model import ProjectError
from workbench.model.numbers import Number, not_negative, positive


def takt_time(
    demand: Number,
    shift_time: Number,
    breaks: Number = 0,
    *,
    shifts: Number = 1,
    availability: Number = 1,
    scrap: Number = 0,
) -> Fraction:
    """Working time over units to build, in the unit of `shift_time` and `breaks`.

    The demand is for good units in all the shifts. Availability and scrap are shares of 1.
    """
    good_units = positive(demand, "The demand")
    working = positive(shift_time, "The shift length") - not_negative(breaks, "The break time")
    running, lost = positive(availability, "The availability"), not_negative(scrap, "The scrap")
    if working <= 0:
        raise ProjectError("The breaks take up the whole shift.")
    if running > 1:
        raise ProjectError("The availability can't be more than 100%.")
    if lost >= 1:
        raise ProjectError("The scrap must be less than 100%.")
    return positive(shifts, "The number of shifts") * working * running * (1 - lost) / good_units
