"""Proofs that no plan has a dispersion above some distance."""
