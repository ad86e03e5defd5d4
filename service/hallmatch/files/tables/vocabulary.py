"""Usual words, in lower case. A word that is not here costs a question, never a wrong reading."""

import re


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


TICKS = _words("✓ ✔ ✅ ☑ √")
CROSSES = _words("x × ☒")
"""A cross marks a box, unless it stands beside ticks or weights."""
YES = _words("yes y true ok available ja tak oui si sí sì sim да wahr vrai verdadero")
YES |= TICKS | CROSSES
MISSING = _words("- -- – — n/a na nan none null \\n") | {""}
"""These say nothing about whether their line holds marks, numbers or labels."""
NO = _words("no n false unavailable nein nie non nee não нет falsch faux falso ✗ ✘ ❌ ☐")
NO |= MISSING | {"not available"}
INFINITIES = _words("inf infinity ∞")
UNLIMITED = INFINITIES | {"unlimited"}

LATITUDES = _words("lat latitude")
COORDINATES = LATITUDES | _words("lon lng longitude x y z")

RESERVED = {"min": "min", "max": "max", "group": "groups"}
"""Labels that give their line a role, and the name of that role."""
HOURS = _words("hours hrs stunden heures horas")
PERIODS = {
    "fortnight": re.compile(r"fortnight|(?:two|\b2|bi)[ -]?week|quinzaine|quincena"),
    "week": re.compile(r"week(?!end|day)|\bwk\b|w[oö]che(?!nende)|semaine|hebdo|semana|settimana"),
    "month": re.compile(r"month|\bpcm\b|monat|maand|\bmois\b|\bm[eê]se?\b|mensu[ae]l"),
    "day": re.compile(r"daily|(?:p[aeo]r|pro|each|\bal?|/)[ _]?(?:day|tag|dag|jour|d[ií]a|giorno)"),
}
"""Words in the heading of a bound which suggest that it holds for each such period."""
HINTS = {
    "priority": _words("priority urgency priorität priorité prioridad prioridade priorità"),
    "optional": _words("optional facultatif opcional"),
    "shares": _words("share shares fte"),
    "history": _words("history"),
    "max": _words(
        "max maximum maximal most capacity capacities supply supplies limit quota places seats "
        "slots shifts spaces spots stock kapazität angebot plätze capacité offre capacidad oferta "
        "cupo capacidade vagas capacità offerta kapasitas запасы maks"
    ),
    "min": _words(
        "min minimum minimal least needed need needs required requirement requirements "
        "wanted demand demands headcount bedarf nachfrage besoin demande demanda domanda "
        "permintaan потребности potrzeba"
    ),
    "sizes": HOURS | _words("size duration length"),
    "start": _words("start starts begin from date beginn datum von début inicio fecha"),
    "end": _words("end ends finish until to ende bis fin"),
    "groups": _words("group groups team gruppe groupe grupo"),
    "ignore": _words("age id phone count number gpa grade year"),
}
"""Words that head a line about each vertex, by the role that they suggest."""
TOTAL = re.compile(
    r"(?:(?:grand |sub-? ?)?totals?(?: .*)?|.* totals?|totale|totaal|sums?|sum of .*|suma|summe"
    r"|somme|(?:ins)?gesamt(?:summe|ergebnis)?|average|mean|avg|all|count|итого|合計|合计) ?:?"
)
REMARK = re.compile(
    r"(?:comment|note|remark|bemerkung|kommentar|commentaire|observacion)(?:e?[sn])?"
)
RANKING = re.compile(r"\d|\b(?:rank\w*|order|rang\w*|reihenfolge|ordre|orden)\b")
"""In a heading over priorities, these suggest that 1 comes first."""
SESSIONS = {"early": 6, "am": 8, "morning": 8, "day": 9, "noon": 12, "lunch": 12}
SESSIONS |= {"pm": 13, "afternoon": 13, "late": 14, "evening": 18, "dinner": 18, "night": 22}
"""Parts of a day, with about the hour at which each starts, by which they are put in order."""
BESIDE_HOURS = SESSIONS.keys() | _words("shift slot from to h")
"""Words beside hours that are surely no day."""
DENIAL = re.compile(
    r"\b(?:can ?not|can['’]?t|unavailab\w+|unable|not (?:\w+ )?(?:available|free|work\w*|able)"  # noqa: RUF001
    r"|(?:can|could|are|do|will) (?:you|they) not|(?:don|won)['’]?t|(?:do|will) not"  # noqa: RUF001
    r"|busy|absen[tc]\w*|away|(?:days?|time) off|blocked|forbidden|excluded|banned|ineligible"
    r"|conflicts?|leave|congés?|holidays?|vacations?|nicht|abwesen\w+|urlaub|verhinder\w+|niet|afwezig"
    r"|[io]ndisponi\w+|onbeschik\w+|no (?:pued\w+|disponible)|ausen\w+|não|ne peu[xt] pas"
    r"|avoid\w*|never|veto|keinen fall|не мо\w+)\b|^off$"
)
"""Words which suggest that a mark means no."""

PAIRS_OF_SIDES = (("left", "right"), ("source", "target"), ("from", "to"), ("row", "column"))
"""Headings that say which side a column is."""
NUMBERING = _words("# index id no no. nr nr. № s/n number") | {"", "unnamed: 0"}
TIMESTAMP = re.compile(
    r"timestamp|zeitstempel|horodateur|marca temporal|tijdstempel|submitted(?: at| on)?"
    r"|(?:completion|last modified) time"
)
EMAIL = re.compile(r"e-?mail(?:[ -]?ad+ress?e?)?|username")
NAME = re.compile(
    r"(?:(?:(?:user )?full|your|what is your) )?(?:name|nom|naam|nome|nombre|имя|姓名)[?:]?"
)
NAME_PART = re.compile(
    r"(?:(?:first|last|given|family|middle|sur|fore|vor|nach|familien)[ _]?name|given|family"
    r"|pr[eé]nom|(?:voor|achter)naam|apellidos?|cognome|sobrenome|фамилия)[?:]?"
)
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

ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
_ORDINAL = rf"(?:\d+(?:st|nd|rd|th|\.)|{'|'.join(ORDINALS)}|top)"
_CHOICE = (
    r"(?:choice|preference|pref|pick|wish|wahl|wunsch|choix|vœux?|voeux?|préférence|opción|opção"
    r"|preferencia|preferência|keuze|scelta)"
)
RANKED_CHOICE = re.compile(
    rf"^{_ORDINAL}$|\b{_ORDINAL}[ _]?{_CHOICE}|\b(?:{_CHOICE}|rank)[ _#]*\d+"
    rf"|\b(?:erst|zweit|dritt|viert|last ){_CHOICE}"
)
IN_A_LIST = re.compile(r"[,;/+\n]")
"""What parts the sessions in one cell."""
SEVERAL_CHOICES = re.compile(r"choices|preferences|picks|wishes")
NO_CHOICE = re.compile(
    r"no|any(?:thing)?|whatever|(?:no|none of|any of|(?:i )?don.?t|not) .*|egal|keine?r?(?: .*)?"
    r"|aucune?(?: .*)?|peu importe|ningun[oa]|nessun[oa]|geen(?: .*)?|\?+"
)
"""What people write in place of a choice."""


def words_in(key: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", key)


def names_a_thing(key: str) -> bool:
    """Whether a heading says what the labels under it are, as "Name" and "order_id" do."""
    words = words_in(key)
    has_digit = any(map(str.isdigit, key))
    return not has_digit and any(word in THINGS or word in PEOPLE for word in words[-1:])


def hint_in(key: str) -> str | None:
    """The name of the role that a label suggests, or "ignore"."""
    if TOTAL.fullmatch(key) or REMARK.fullmatch(key):
        return "ignore"
    words = words_in(key)
    return next((role for role, hints in HINTS.items() if not hints.isdisjoint(words)), None)
