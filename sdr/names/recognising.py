"""Tell the entries that are a settled name, though nobody has seen their places.

Such are its mentions in later recordings, and in another archive.
"""

from collections import Counter, defaultdict

import numpy as np

from sdr.helpers.arrays import block_of
from sdr.index.snapshot import Snapshot, standing_names
from sdr.index.store.decision_log import term_key
from sdr.name_results import GUESSES, StandingName
from sdr.names.company import words_around
from sdr.names.entries import Register
from sdr.transcripts.tokens import Tokens

_FITS = 0.4  # of the company that a name's own mentions have


class Recogniser:
    def __init__(self, snapshot: Snapshot, register: Register) -> None:
        self.corpus, self.register = snapshot.corpus, register
        self._knows = snapshot.lexicon.knows
        self._names = {term_key(n.name): n for n in standing_names(snapshot) if n.mentions}
        self._by_form: dict[Tokens, list[StandingName]] = defaultdict(list)
        for name in self._names.values():
            for form in accepted_forms(name):
                self._by_form[form].append(name)

    def stands(self, name: str) -> bool:
        return term_key(name) in self._names

    def was_heard_as(self, name: str, heard: str) -> bool:
        return self._names[term_key(name)] in self._by_form.get(term_key(heard), ())

    def candidates(self) -> list[int]:
        """The entries that are worth asking about."""
        if not self._names:
            return []
        register, spellings = self.register, {name.name.lower() for name in self._names.values()}
        endings = [form[-1] + ending for form in self._by_form for ending in ("", "'s")]
        ids = [self.corpus.ids.get(word, -1) for word in endings]
        places = np.flatnonzero(np.isin(self.corpus.tokens(register.ends - 1), ids))
        alike = [n for n, entry in enumerate(register.entries) if entry.name.lower() in spellings]
        return [*np.unique(block_of(register.bounds, places)).tolist(), *alike]

    def name_of(self, number: int) -> str | None:
        entry, register = self.register.entries[number], self.register
        key, own = term_key(entry.name), slice(*register.bounds[number : number + 2])
        if key in self._names:
            return self._names[key].name
        # A settled word may be its last; and a guess may be headed by any of its forms.
        likely = [n for n in self._by_form.get(key[-1:], ()) if len(term_key(n.name)) == 1]
        forms = [key]
        if is_guess := entry.source in GUESSES:
            commonest = Counter(register.forms[own].tolist()).most_common(1)[0][0]
            forms += [f for f in [term_key(entry.forms[commonest])] if len(f) >= len(key)]
        for form in forms:
            for name in self._by_form.get(form, ()):
                is_full = form in name.heard.get(name.name, ())
                if is_full and (len(form) > 1 or (is_guess and not self._knows(form[0]))):
                    return name.name
                if is_full or is_guess:
                    likely.append(name)
        # One known word can be anybody's, so it needs the name's company too.
        return next((name.name for name in likely if self._keeps_company(name, own)), None)

    def _keeps_company(self, name: StandingName, places: slice) -> bool:
        around = words_around(self.corpus, self.register.starts[places], self.register.ends[places])
        shares = {self.corpus.ids.get(w): n / name.mentions for w, n in name.company.items()}
        found = np.mean([sum(shares.get(word, 0) for word in set(row)) for row in around.tolist()])
        # A word that was met once says nothing of how often it comes again.
        usual = sum(n * (n - 1) for n in name.company.values()) / name.mentions**2
        return bool(found > _FITS * max(usual, 1))


def accepted_forms(name: StandingName) -> Counter[Tokens]:
    """Those that were more often the name than not, with how often."""
    heard, left = (
        sum(map(Counter, t.values()), Counter[Tokens]()) for t in (name.heard, name.left)
    )
    return Counter({form: count for form, count in heard.items() if count > left[form]})
