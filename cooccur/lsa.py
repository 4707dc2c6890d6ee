"""Latent semantic analysis, and how well a word suits its context."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sdr.helpers.arrays import Floats

_TINY = 1e-9


@dataclass(frozen=True, eq=False)
class LatentSpace:
    """W = U S V' for the tf-idf matrix of words by documents. Words are numbered from 0."""

    words: Floats  # U
    strengths: Floats  # the diagonal of S
    idf: Floats

    @classmethod
    def of(cls, documents: Sequence[Sequence[int]], vocabulary: int, rank: int) -> "LatentSpace":
        from scipy import sparse  # slow to import, and only fitting needs it
        from scipy.sparse.linalg import svds

        rows = [word for document in documents for word in document]
        columns = [number for number, document in enumerate(documents) for _ in document]
        shape = vocabulary, len(documents)
        counts = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape)
        idf = np.log((len(documents) + 1) / np.maximum(np.diff(counts.indptr), 1))
        weighted = counts.multiply(idf[:, None]).tocsr()
        if min(shape) > 2 * rank:
            words, strengths, _ = svds(weighted, rank, v0=np.ones(min(shape)))
        else:
            words, strengths, _ = np.linalg.svd(weighted.toarray(), full_matrices=False)
        kept = [at for at in np.argsort(-strengths)[:rank] if strengths[at] > 1e-3]
        return cls(words[:, kept], strengths[kept], idf)

    def similarities(self, context: Sequence[int]) -> Floats:
        """SC of each word: its cosine with the context, which is folded in as a new document."""
        rows, root = self.words[list(context)], np.sqrt(self.strengths)
        document = self.idf[list(context)] @ rows / root
        rows = rows * root
        lengths = np.linalg.norm(rows, axis=1) * np.linalg.norm(document)
        cosines: Floats = rows @ document / np.maximum(lengths, _TINY)
        return cosines

    def semantic_score(self, word: int, around: Sequence[int]) -> float:
        """SS(w) = SC(w) - SCavg(w), in the context that the word and its neighbours make."""
        cosines = self.similarities([word, *around])
        return float(cosines[0] - cosines.mean())
