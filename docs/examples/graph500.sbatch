#!/bin/bash
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=2
#SBATCH --mem=0
#SBATCH --time=120

# Submit it from a folder that all nodes see, with the project's environment active: sbatch graph500.sbatch 24
# Submitting it again resumes.
srun --mpi=pmi2 --kill-on-bad-exit \
    bfs-harness run experiment=graph500 algorithm=mpi_partitioned graph.scale="$1" out="graph500-$1"
