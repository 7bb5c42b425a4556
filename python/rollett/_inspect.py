"""`inspect`: what a network or a tuner's calibration holds."""

from __future__ import annotations

import os
from typing import Literal

import pandas as pd

from . import _native, _values
from ._errors import refusal
from ._frames import frame
from ._progress import running
from ._values import Network, Path


def inspect(
    source: Network | Path,
    *,
    ports: tuple[int, int] | None = None,
    connection: Literal["auto", "series", "shunt"] = "auto",
    device_port: Literal[1, 2] | None = None,
) -> pd.DataFrame:
    """Shows what a Network, a Touchstone file or a tuner's calibration holds, by frequency.

    `attrs["summary"]` says whether it suits the method. For a two-port that does, `attrs["floor_w"]`
    is the advised floor of the meter.

    ports        The input and the output port, counted from 1 as in a file, not as in scikit-rf.
    connection   How a part sits in a two-port, where the data do not tell.
    device_port  The port of a tuner that faces the device.

    >>> import skrf
    >>> pad = skrf.media.DefinedGammaZ0(skrf.Frequency(1, 1, 1, "GHz")).attenuator(-3)
    >>> inspect(pad)[["frequency_hz", "k", "s21_db"]].round(3)
       frequency_hz      k  s21_db
    0  1.000000e+09  1.248    -3.0
    """
    subject: Path | _native.Network
    if isinstance(source, str | os.PathLike):
        subject = source
    elif isinstance(source, Network):
        subject = _values.network(source)
    else:
        raise TypeError(f"inspect takes a Network or a path, not {type(source).__name__}")
    if ports is not None and (not _values.is_list(ports) or len(ports) != 2 or min(ports) < 1):
        raise refusal(f"ports is {ports!r}", "give two ports that are counted from 1, like (1, 2)")
    with running(None, False) as runner:
        answer, floor = _native.inspect(runner, subject, ports, connection, device_port)
    table = frame(answer)
    if floor is not None:
        table.attrs["floor_w"] = floor
    return table
