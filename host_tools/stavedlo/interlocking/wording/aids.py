"""The messages of the route stack, train numbers and labels."""

# fmt: off
MESSAGES = {
    "no room": ("the board has too little memory left for that", "na to desce nezbývá dost paměti"),

    "in VZ": ("VZ: routes join the stack", "VZ: cesty se ukládají do zásobníku"),
    "in PV": ("PV: routes are set at once, and the stack rests", "PV: cesty se staví přímo a zásobník stojí"),
    "stacked": ("{} is entry {} of the stack", "{} je v zásobníku pod číslem {}"),
    "will stack": ("this puts {} in the stack, to be set without asking again", "{} se uloží do zásobníku a postaví se bez dalšího dotazu"),
    "stack full": ("the stack has room for only {} entries", "do zásobníku se vejde jen {} povelů"),
    "stack empty": ("the stack is empty", "zásobník je prázdný"),
    "stack holds": ("entries in the stack: {}", "povelů v zásobníku: {}"),
    "no entry": ("the stack has no entry {}", "v zásobníku není povel číslo {}"),
    "stack gave": ("the stack has given {}", "zásobník vydal povel {}"),
    "stack waits": ("the stack waits with {}: {}", "zásobník čeká s povelem {}: {}"),
    "waits": ("{} waits: {}", "{} čeká: {}"),
    "needs UPO": ("it is risky, so type UPO", "povel je rizikový, zadejte UPO"),

    "train": ("train {} is in {}", "vlak {} je v úseku {}"),
    "train lost": ("train {} was last seen in {}", "vlak {} byl naposledy v úseku {}"),
    "train expected": ("train {} is expected from {}", "vlak {} se očekává z trati {}"),
    "no trains": ("no train number is known here", "není zde známo žádné číslo vlaku"),
    "bad number": ("a train's number is 1 to {}, and - removes it", "číslo vlaku je 1 až {}, znak - je ruší"),
    "nothing there": ("section {} is clear, so there is no train to number", "úsek {} je volný, není tedy co očíslovat"),
    "number moved": ("number {} has been taken from the train in {}", "číslo {} bylo odebráno vlaku v úseku {}"),
    "too many trains": ("only {} trains can have numbers", "číslo může mít nejvýše {} vlaků"),

    "STIT": ('label on {}: "{}"', 'štítek na {}: "{}"'),
    "VYL": ('exclusion on {}: "{}"', 'výluka na {}: "{}"'),
    "no STIT": ("{} has no label; to put one on, add its text", "{} nemá štítek; chcete-li jej zadat, připište text"),
    "no VYL": ("{} has no exclusion; to put one on, add its text", "{} nemá výluku; chcete-li ji zadat, připište text"),
    "will lift": ("this ends the exclusion on {}, and routes will pass it without asking", "výluka na {} skončí a cesty se přes ni postaví bez dotazu"),
    "text too long": ("a text may have {} letters at most", "text smí mít nejvýše {} znaků"),
    "labels full": ("there is no room for more texts; remove one first", "na další texty není místo; nejprve některý zrušte"),
    "not kept": ("it could not be saved, so a restart will undo it: {}", "změnu nelze uložit, restart ji proto vrátí: {}"),
    "label lost": ("a saved label or exclusion does not fit this station, and was left out: {}", "uložený štítek nebo výluka k této stanici nepatří, a proto chybí: {}"),
}
# fmt: on
