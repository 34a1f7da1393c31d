"""Word alignment: IBM and HMM models trained by EM, the t-table hook, and symmetrisation."""
