# Download: Friendster as Acar et al. prepared it, with SNAP's rows as arcs and its ids as indices.
defaults: [friendster, _self_]
directed: true
raw_ids: true
