"""The console's verbs and fixed messages."""

from typing import NamedTuple

from stavedlo.interlocking.wording import aids, causes


class Verb(NamedTuple):
    operands: str
    """The kind of each operand, with / between alternatives. A final … repeats the last. Empty for a
    verb of the console's own."""
    usage: str
    english: str
    czech: str


_ROUTE = "signal section/line …"
_POINT = "point/derailer"
_LOCKABLE = f"{_POINT}/key_lock/post/line"
_EXCLUDED = "section/point/derailer/crossing/line"

AIDS = {"stack": ("VZ", "PV", "EZ", "EZ<", "UPO"), "numbers": ("VLAK",), "labels": ("STIT", "VYL")}
"""The modules of `stavedlo_board.aids`, with the verbs that each answers."""

# fmt: off
VERBS = {
    "VC": Verb(_ROUTE, "signal target… [VIA leg…]", "set a train route, or a run of them", "postavit vlakovou cestu, i složenou"),
    "PC": Verb(_ROUTE, "signal target… [VIA leg…]", "set a shunt route, or a run of them", "postavit posunovou cestu, i složenou"),
    "PN": Verb("signal section/line", "signal target !", "emergency train route with call-on", "nouzová vlaková cesta s přivolávací návěstí"),
    "PPN": Verb("signal", "signal !", "start the time of a call-on afresh", "prodloužit přivolávací návěst"),
    "PP": Verb("signal section/line", "signal target !", "emergency shunt route", "nouzová posunová cesta"),
    "STUJ": Verb("signal", "signal", "put to Stop", "návěst Stůj"),
    "DN": Verb("signal", "signal", "clear again", "znovu rozsvítit dovolující návěst"),
    "RC": Verb("signal", "signal", "cancel the route", "zrušit cestu"),
    "AB>": Verb("signal", "signal", "set its train route again behind each train", "zapnout automatické opakování vlakové cesty"),
    "AB<": Verb("signal", "signal", "end AB, and leave the route", "vypnout automatické opakování cesty"),
    "RNZ": Verb("signal", "signal !", "remove an emergency route's locks", "zrušit závěry nouzové cesty"),
    "NUZ": Verb("section …", "section… !", "emergency release", "nouzově uvolnit závěr"),
    "NUZ<": Verb("section …", "section…", "stop NUZ, and leave the locks", "zastavit NUZ a ponechat závěry"),
    "RBP": Verb("section", "section !", "reset a block fault", "zrušit poruchu blokové podmínky"),
    "VNPN<": Verb("signal", "signal", "end the alarm for a signal passed at Stop", "ukončit výstrahu při nedovoleném projetí návěstidla"),
    "S+": Verb(_POINT, "point", "throw to plus", "přestavit do plus"),
    "S-": Verb(_POINT, "point", "throw to minus", "přestavit do minus"),
    "NS+": Verb(_POINT, "point !", "throw to plus although occupied", "nouzově přestavit do plus"),
    "NS-": Verb(_POINT, "point !", "throw to minus although occupied", "nouzově přestavit do minus"),
    "ZAV>": Verb(_LOCKABLE, "point|lock|post|line", "put on an emergency lock", "zavést nouzový závěr"),
    "ZAV<": Verb(_LOCKABLE, "point|lock|post|line !", "lift an emergency lock", "zrušit nouzový závěr"),
    "ZSKU": Verb("section", "section !", "reset an axle counter, or acknowledge a loss of shunt", "vynulovat počítač náprav nebo potvrdit ztrátu šuntu"),
    "UK": Verb("key_lock", "lock", "release the key", "uvolnit klíč"),
    "ZUK": Verb("key_lock", "lock", "lock the key in again", "zrušit uvolnění klíče"),
    "PST>": Verb("post", "post", "hand over local control", "předat místní obsluhu"),
    "PST<": Verb("post", "post", "take local control back", "převzít místní obsluhu"),
    "NPST": Verb("post", "post !", "take local control back by force", "nouzově převzít místní obsluhu"),
    "ZTS": Verb("line", "line", "ask for line consent", "požádat o traťový souhlas"),
    "UTS": Verb("line", "line", "grant line consent", "udělit traťový souhlas"),
    "OTS": Verb("line", "line", "refuse line consent", "odmítnout traťový souhlas"),
    "UZ": Verb("crossing", "crossing", "close", "uzavřít přejezd"),
    "ZUZ": Verb("crossing", "crossing !", "stop holding closed", "zrušit uzavření přejezdu"),
    "NOT>": Verb("crossing", "crossing !", "open in emergency", "nouzově otevřít přejezd"),
    "NOT<": Verb("crossing", "crossing", "end the emergency opening", "zrušit nouzové otevření"),
    "AKTIV>": Verb("accessory", "output", "switch on", "zapnout"),
    "AKTIV<": Verb("accessory", "output", "switch off", "vypnout"),
    "RBC": Verb("signal STOPPED/STOPPING/NOTRAIN/DARK/LIT", "signal STOPPED|STOPPING|NOTRAIN|DARK|LIT", "a report of the RBC", "hlášení z RBC"),
    "START": Verb("", "!", "take commands before the start-up time is over", "přijímat povely před koncem doby náběhu"),
    "VZ": Verb("", "", "routes join the stack, and are set in turn", "cesty se ukládají do zásobníku a staví se po řadě"),
    "PV": Verb("", "", "routes are set at once, and the stack rests", "cesty se staví přímo a zásobník stojí"),
    "EZ": Verb("", "[entry before-entry]", "list the stack, or move an entry before another", "vypsat zásobník, nebo přesunout povel před jiný"),
    "EZ<": Verb("", "entry | ALL", "delete from the stack", "smazat ze zásobníku"),
    "UPO": Verb("", "", "give the head of the stack now, also a risky one", "vydat ihned první povel zásobníku, i rizikový"),
    "VLAK": Verb("section/line", "[section|line [number|-]]", "number the train there, or list the numbers", "zadat číslo vlaku, nebo čísla vypsat"),
    "STIT": Verb(f"{_EXCLUDED}/signal/key_lock/post", '[element ["text"]]', "put on a label; with no text, remove it", "zadat štítek; bez textu jej zrušit"),
    "VYL": Verb(_EXCLUDED, '[element ["text"]]', "put on an exclusion; with no text, end it", "zavést výluku; bez textu ji ukončit"),
    "ASDF": Verb("", "", "confirm the risky command (!) just given", "potvrdit právě zadaný rizikový povel (!)"),
    "BAR": Verb("", "signal", "its top-bar line", "řádek horní lišty"),
    "STATUS": Verb("", "[element]", "what is going on", "stav stanice nebo prvku"),
    "WHY": Verb("", "element | element.fact | command", "explain a state or a refusal", "vysvětlit stav nebo odmítnutí"),
    "NAMES": Verb("", "", "list the station's elements", "vypsat prvky stanice"),
    "HEALTH": Verb("", "", "how the board is doing, and its last fault", "stav desky a její poslední porucha"),
    "TEST": Verb("", "ON | NEXT | OFF | output | point +|-|µs", "stop the interlocking and try the wiring", "zastavit stavědlo a vyzkoušet zapojení"),
    "AXLES": Verb("", "", "list the axles counted in each section", "vypsat počet náprav v každém úseku"),
    "OCCUPY": Verb("", "section…", "occupy a simulated section", "obsadit simulovaný úsek"),
    "VACATE": Verb("", "section…", "clear a simulated section", "uvolnit simulovaný úsek"),
    "LANG": Verb("", "EN|CS", "the language of messages", "jazyk hlášení"),
    "COLOUR": Verb("", "ON|OFF", "colour on the top bar", "barvy horní lišty"),
    "ECHO": Verb("", "ON|OFF", "show what is typed", "opisovat zadávané znaky"),
    "WATCH": Verb("", "1 [ALL] | OFF", "stream the state to a program", "vysílat stav pro jiný program"),
    "HELP": Verb("", "[command]", "this list", "tento seznam"),
}

MESSAGES = {
    "banner": ("Stavědlo {}. HELP lists the commands.", "Stavědlo {}. HELP vypíše povely."),
    "unknown verb": ("there is no command {}; HELP lists them", "povel {} neexistuje; HELP je vypíše"),
    "unknown element": ("there is no {} in this station", "{} v této stanici není"),
    "usage": ("type {}", "zadejte {}"),
    "too long": ("the line is longer than {} bytes, and was ignored", "řádek je delší než {} bajtů a nebyl proveden"),
    "no route": ("this station has no route {}", "tato stanice nemá cestu {}"),
    "leads VC": ("train routes from {} lead to {}", "vlakové cesty od {} vedou na {}"),
    "leads PC": ("shunt routes from {} lead to {}", "posunové cesty od {} vedou na {}"),
    "leads nowhere": ("no route starts at {}", "od {} nevede žádná cesta"),
    "done already": ("but this part has been carried out: {}", "tato část však byla provedena: {}"),
    "held": ("held by {} at {}", "brání tomu cesta {} v místě {}"),
    "cannot clear": ("the route is set, but signal {} cannot clear: lamp {} is missing or has failed", "cesta je postavena, ale návěstidlo {} nelze rozsvítit: světlo {} chybí nebo má poruchu"),
    "not offered": ("{} does not apply in this station", "{} se v této stanici neuplatní"),
    "confirm": ("type ASDF within {} s", "do {} s zadejte ASDF"),
    "nothing to confirm": ("no risky command of yours is waiting", "žádný váš rizikový povel nečeká na potvrzení"),
    "expired": ("the time for ASDF has run out; give the command again", "čas pro ASDF vypršel; zadejte povel znovu"),
    "safe state": ("the safe state is latched until restart: {}", "bezpečný stav trvá až do restartu: {}"),
    "previous fault": ("before this start: {}", "před tímto startem: {}"),
    "unproved": ("this image is unproved, so it may be unsafe: try stavedlo prove", "bezpečnost tohoto obrazu není dokázána: zkuste stavedlo prove"),
    "late cycles": ("late cycles: {}", "opožděné cykly: {}"),
    "longest cycle": ("longest cycle: {} ms", "nejdelší cyklus: {} ms"),
    "not simulated": ("{} is not a simulated section", "{} není simulovaný úsek"),
    "not wired": ("the pinmap has no such output, point or servo: {}", "mapa vývodů nemá takový výstup, výhybku ani servo: {}"),
    "stop first": ("put {} to Stop first", "nejprve přestavte {} na Stůj"),
    "no heads": ("this board counts no axles; that takes [heads] in a pinmap", "tato deska nápravy nepočítá; k tomu je třeba [heads] v mapě vývodů"),
    "no pinmap": ("TEST tries the wiring, and a simulated board has none", "TEST zkouší zapojení, a to simulovaná deska nemá"),
    "test is off": ("TEST ON stops the interlocking until restart, and lets you try the wiring", "TEST ON zastaví stavědlo až do restartu a dovolí vyzkoušet zapojení"),
    "test is on": ("inputs are shown as they change; TEST NEXT lights one output after another", "vstupy se vypisují při každé změně; TEST NEXT rozsvěcí jeden výstup po druhém"),
    "trimmed": ("to keep it, write {} as plus_us or minus_us in the pinmap", "chcete-li polohu zachovat, zapište {} do mapy vývodů jako plus_us nebo minus_us"),
    "acceptable": ("{} would be accepted", "{} by byl přijat"),
    "facts": ("also: WHY {}", "dále: WHY {}"),
    "never": ("{} is never true in this station", "{} v této stanici nikdy neplatí"),
    **aids.MESSAGES,
    **causes.by_length(),
}
# fmt: on
