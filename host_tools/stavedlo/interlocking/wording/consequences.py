"""What each risky command will do, as CONFIRM says it. {} stands for its operands."""

from stavedlo.station.table.model import Table

# fmt: off
_CONSEQUENCES = {
    "VC": ("this sets the train route {}", "postaví se vlaková cesta {}"),
    "PC": ("this sets the shunt route {}", "postaví se posunová cesta {}"),
    "S+": ("this throws {} to plus", "{} se přestaví do polohy plus"),
    "S-": ("this throws {} to minus", "{} se přestaví do polohy minus"),
    "PN": ("this locks the points of {} and shows a call-on for $call_on s, whether or not the way is clear", "výhybky cesty {} se uzavřou a na $call_on s se rozsvítí přivolávací návěst, i když cesta není volná"),
    "PP": ("this throws and locks the points of {}, and clears no signal", "výhybky cesty {} se přestaví a uzavřou, návěstidlo se nerozsvítí"),
    "PPN": ("the call-on at {} will last another $call_on s", "přivolávací návěst na návěstidle {} potrvá dalších $call_on s"),
    "RNZ": ("this ends the emergency route from {} with any call-on, and frees its points", "nouzová cesta od návěstidla {} skončí i s přivolávací návěstí a její výhybky se uvolní"),
    "NUZ": ("this puts the route's signal to Stop now, and releases {} after $nuz s, even under a train", "návěstidlo cesty se ihned přestaví na Stůj a závěr {} se po $nuz s uvolní, i pod vlakem"),
    "NS+": ("this throws {} to plus, even under a vehicle", "{} se přestaví do polohy plus, i pod vozidlem"),
    "NS-": ("this throws {} to minus, even under a vehicle", "{} se přestaví do polohy minus, i pod vozidlem"),
    "ZAV<": ("this lifts the emergency lock of {}, whatever put it on", "nouzový závěr prvku {} se zruší, ať jej zavedlo cokoli"),
    "ZSKU": ("section {} will count as clear, so see that nothing stands there", "úsek {} bude platit za volný, proto ověřte, že v něm nic nestojí"),
    "RBP": ("the block will forget the train that vanished in {}, and may let the next one in", "blok zapomene vlak, který zmizel v úseku {}, a může tam pustit další"),
    "NPST": ("this takes control back from {}, even while shunting goes on there", "obsluha se stanovišti {} odebere, i když tam trvá posun"),
    "ZUZ": ("crossing {} will open, unless a train or a route keeps it closed", "přejezd {} se otevře, nedrží-li jej uzavřený vlak nebo cesta"),
    "NOT>": ("crossing {} will open, and stay open even if a train comes", "přejezd {} se otevře a zůstane otevřen, i když pojede vlak"),
    "START": ("the station will take commands at once, so see that no train is moving", "stanice začne ihned přijímat povely, proto ověřte, že žádný vlak nejede"),
}
# fmt: on


def consequences(table: Table) -> dict[str, list[str]]:
    """By verb, in each language, with this station's times."""
    nuz, call_on = f"{table.nuz_seconds:g}", f"{table.timing.call_on:g}"
    return {
        verb: [text.replace("$nuz", nuz).replace("$call_on", call_on) for text in texts]
        for verb, texts in _CONSEQUENCES.items()
    }
