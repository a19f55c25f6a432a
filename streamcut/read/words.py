"""Words of state, and of devices and failures, in the languages that networks are kept in."""

import re
import unicodedata
from collections.abc import Sequence

from streamcut.read.tables.units import words_of


def plain(text: object) -> str:
    """In lower case, without accents, spaces or dashes."""
    return re.sub(r"[\s_\-\u0300-\u036f]", "", unicodedata.normalize("NFKD", str(text)[:60].casefold()))


def _set(text: str) -> frozenset[str]:
    return frozenset(map(plain, text.split()))


YES = _set(
    "true yes y t 1 1.0 ja j oui si sim tak ano kyllä igen evet da да так ναι wahr vrai verdadero vero waar "
    "sant prawda истина 是 はい 예 نعم"
)
NO = _set(
    "false no n f 0 0.0 nein nee non não nej nei nie ne ei nem hayır nu нет ні όχι falsch faux falso onwaar "
    "falskt fałsz ложь 否 いいえ 아니오 لا"
)
SERVING = _set(
    "on active inservice enabled up operational ok connected energized inuse existing ein aktiv inbetrieb "
    "actief inbedrijf ingebruik actif enservice activo enservicio attivo inservizio ativo idrift czynny"
)
IDLE = _set(
    "off inactive outofservice disabled down out abandoned decommissioned retired removed planned proposed "
    "disconnected deenergized notinuse notinservice disused underconstruction mothballed aus inaktiv "
    "außerbetrieb stillgelegt geplant buitenbedrijf buitengebruik vervallen verlaten gepland inactief "
    "horsservice abandonné inactif fueradeservicio abandonado inactivo fuoriservizio dismesso inativo "
    "desativado nedlagt nieczynny выведен отключен 停用 废弃"
)
# An open pipe carries, and an open switch does not.
_OPEN_OR_SHUT = _set(
    "open opened closed shut normallyopen normallyclosed nop nc n.o. n.c. offen geöffnet geschlossen "
    "zu dicht "
    "gesloten ouvert fermé abierto cerrado aperto chiuso aberto fechado öppen stängd åpen lukket auki kiinni "
    "otwarty zamknięty açık kapalı открыт закрыт spare standby reserve idle dead future faulted"
)
UNUSUAL_STATES = IDLE | _OPEN_OR_SHUT
STATES = YES | NO | SERVING | UNUSUAL_STATES | _set("x ✓ ✔ * live")
DEVICES = _set(
    "breaker circuitbreaker cb fuse recloser relay switch sectionalizer sectionaliser disconnector "
    "disconnect "
    "isolator lbs loadbreakswitch valve gatevalve leistungsschalter sicherung trenner trennschalter "
    "lastschalter "
    "lasttrennschalter schalter schieber vermogensschakelaar zekering scheider schakelaar afsluiter "
    "disjoncteur "
    "fusible sectionneur vanne interruptor disyuntor reconectador seccionador válvula interruttore fusibile "
    "sezionatore disjuntor fusível religador brytare säkring wyłącznik bezpiecznik выключатель"
)
_STATUS = re.compile(
    r"status|^(state|zustand|toestand|etat|statut|estado|stato|situacao|tila|stan|durum|состояние)$"
)
# What describes a pipe, a cable or a place, and says nothing of whether it is there or how it fails.
_HARMLESS = _set(
    "material diameter diam dn year owner operator color colour roughness slope loss depth elevation lanes "
    "reversed bridge tunnel internal hyperedge geocode country city tap pu df scaling ohm nf us kv ka kw mw "
    "mvar mva "
    "degree ratio efficiency eff pf cos tan r x b g c resistance reactance susceptance impedance conductance "
    "weight score lat lon phase phases controllable oltc tdpf const underground overhead alpha wkt"
)
_FAILURES = {
    "repair": "repar herstel entstor instands riprist napraw remont ремонт",
    "p": "verfugbar zuverlass beschikbaar betrouwbaar disponib fiabil affidab confiab tillgang dostepn",
    "rate": "ausfall storung fehler schaden storing faal panne defaill falla fallo averia guast falha "
    "awari vika "
    "weibull pctperm hazard отказ",
}


def names_status(heading: str) -> bool:
    return any(_STATUS.search(plain(word)) for word in words_of(heading))


def is_harmless(heading: str) -> bool:
    return not names_status(heading) and not _HARMLESS.isdisjoint(words_of(heading))


def failure_key(heading: Sequence[str]) -> str | None:
    text = plain("".join(heading))
    return next(
        (key for key, stems in _FAILURES.items() if any(stem in text for stem in stems.split())), None
    )
