"""Query repair: candidates, evidence, decision."""
