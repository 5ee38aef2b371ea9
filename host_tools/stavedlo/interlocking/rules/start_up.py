"""After a restart a train may still hold an authority, so commands wait as long as NUZ would."""

from stavedlo.interlocking.rules.elements import Station


def apply(station: Station) -> None:
    wait = station.timer("start_up_time", station.table.nuz_seconds)
    wait.runs.when(~station.ready)
    confirmed = station.circuit.command("START", needs=[~station.ready.was], warns_unless=wait.done)
    station.ready.latch(on=wait.done | confirmed)
    station.circuit.notices.append(station.ready)
