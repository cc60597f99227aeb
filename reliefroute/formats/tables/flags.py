"""Yes and no, as people and spreadsheets write them. The words are spelt as `loosely` leaves them."""

YES = {"1", "true", "yes", "y", "x", "✓", "✔", "ja", "oui", "si", "sim", "evet", "wahr", "vrai", "verdadero"}
NO = {"", "0", "false", "no", "n", "-", "nein", "non", "nao", "hayir", "falsch", "faux", "falso"}

#: What stands where a limit does not apply.
NO_LIMIT = {
    *("", "-", "–", "—", "none", "no", "n/a", "na", "null", "inf", "infinity", "∞", "any", "unlimited"),
    "no limit",
}
