"""Usual words, in lower case: marks, and headings that break ties between readings."""

import re


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


TICKS = _words("✓ ✔ ✅ ☑ √")
CROSSES = _words("x × ☒")
"""A cross marks a box, unless it stands beside ticks or weights."""
YES = TICKS | CROSSES | _words("yes y true available ja oui si sí sì sim да wahr vrai verdadero")
MISSING = _words("- -- – — n/a na nan none null \\n") | {""}
"""These say nothing about whether their line holds marks, numbers or labels."""
NO = _words("no n false unavailable nein non nee não нет falsch faux falso ✗ ✘ ❌ ☐")
NO |= MISSING | {"not available"}

RESERVED = {"min": "min", "max": "max", "group": "groups"}
"""Headings that always give their line a role, and the kind of that role."""
HINTS = {
    "max": _words(
        "max maximum maximal most capacity supply limit quota places seats slots spaces spots "
        "stock availability kapazität angebot plätze capacité offre capacidad oferta cupo "
        "capacidade capacità offerta kapasitas запасы"
    ),
    "min": _words(
        "min minimum minimal least needed need needs required requirement requirements "
        "wanted demand headcount bedarf nachfrage besoin demande demanda domanda "
        "permintaan потребности"
    ),
    "sizes": _words("hours size duration length stunden heures horas"),
    "ignore": _words("age id phone mobile count"),
}
"""Words that head numbers about a vertex, by the kind of role that they suggest."""
NEGATIVE = re.compile(
    r"(?:is[ _])?(?:unavailab(?:le|ility)|(?:not|cannot|can't)(?:[ _].*)?|busy|absent|away|off"
    r"|blocked|forbidden|excluded|banned|ineligible|unable|conflicts?|on[ _]leave)\??"
)
"""Headings under which yes means no edge."""
DENIAL = re.compile(r"\b(?:can ?not|can['’]t|unavailab\w+|not (?:available|free)|nicht)\b")  # noqa: RUF001
"""Words in a title which suggest that a mark means no."""
INDEX_HEADINGS = "", "#", "index", "unnamed: 0"
SERIALS = _words("no no. nr nr. № s/n number")
INFINITIES = _words("inf infinity ∞")
UNLIMITED = INFINITIES | {"unlimited"}

PAIRS_OF_SIDES = (("left", "right"), ("source", "target"), ("from", "to"), ("row", "column"))
"""Headings that say which side a column is."""

WEIGHTS = _words(
    "weight cost costs score value price distance rank rating preference priority profit benefit "
    "utility affinity similarity amount points hours minutes duration time km miles bid gain "
    "penalty available availability allowed eligible qualified w "
    "kosten gewicht wert preis punkte coût cout poids prix valeur coste costo peso valor"
)
THINGS = _words(
    "left right source target from to row col column src dst u v id name names label key node "
    "vertex who what when where item object task tasks job jobs shift shifts slot slots day days "
    "date project projects course courses class paper room role position skill resource machine "
    "school team site location city destination origin product order topic session section seat "
    "subject activity event ward hospital department store depot warehouse route vehicle choice "
    "choices option assignment match partner post company track detection period station "
    "assignee flight trip tour zone region area desk office lab workshop exam lesson module "
    "thesis proposal submission ticket case duty gift dish car truck house apartment college "
    "university clinic venue timeslot week equipment asset server variable equation constraint "
    "program vorname nachname dienst termin thema prénom schicht aufgabe "
    "projekt kurs tag raum nom tâche poste jour projet nombre nome turno tarea día"
)
ALSO_LABELS = _words("day room ward store school hospital station post depot warehouse available")
"""Alone, these are no proof of a heading: a shift may be called Day."""
PEOPLE = _words(
    "person people worker employee staff student applicant candidate volunteer user member agent "
    "reviewer teacher tutor ta mentor mentee nurse doctor driver rider player customer client "
    "supplier buyer seller donor patient resident participant guest child pupil man woman "
    "engineer technician operator mechanic judge speaker author intern instructor "
    "pilot chef cook helper assistant advisor supervisor professor lecturer researcher referee "
    "coach crew courier vendor bidder provider recipient attendee family kid boy girl actor "
    "teilnehmer arzt lehrer "
    "mitarbeiter schüler personne employé étudiant élève persona empleado trabajador alumno"
)
"""These head a first column. In a later one they may well be labels: the jobs on offer."""

ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
_ORDINAL = rf"(?:\d+(?:st|nd|rd|th|\.)|{'|'.join(ORDINALS)}|top)"
_CHOICE = r"(?:choice|preference|pref|pick|wish|wahl|wunsch|choix|vœu|opción)"
RANKED_CHOICE = re.compile(rf"{_ORDINAL}(?:[ _]?{_CHOICE}.*)?|(?:{_CHOICE}|rank)[ _#]*\d+")
SEVERAL_CHOICES = re.compile(r"choices|preferences|picks|wishes")
FORM_STAMP = re.compile(r"timestamp|zeitstempel|horodateur|marca temporal|submitted(?: at| on)?")
ASIDE = re.compile(rf"{FORM_STAMP.pattern}|e-?mail(?: address)?|phone|comments?|notes?|remarks?")
"""Headings of columns that hold neither labels of the other side nor weights."""

TOTAL_STEMS = ("total", "sum", "gesamt", "average", "mean", "avg", "somme", "итого", "合計", "合计")
TOTAL = re.compile(
    r"(?:(?:grand |sub-? ?)?totals?(?: .*)?|.* totals?|totale|sums?|sum of .*|suma|summe|somme"
    r"|(?:ins)?gesamt(?:summe|ergebnis)?|average|mean|avg|итого|合計|合计) ?:?"
)
CALENDAR = re.compile(
    r"(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"
    r"|(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch|(?:lun|mar|mercre|jeu|vendre|same)di"
    r"|dimanche|lunes|martes|miércoles|jueves|viernes|sábado|domingo)\b.*"
    r"|am|pm|early|late|night|mo|di|mi|do|fr|sa|so"
)


def words_in(key: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", key))
