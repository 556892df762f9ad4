"""The engine whose workers are the threads of a C or C++ library, most often OpenMP's."""
