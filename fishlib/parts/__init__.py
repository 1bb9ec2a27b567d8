"""Growth curves, noise, stocks and policies: frozen records with a formula or two each."""
