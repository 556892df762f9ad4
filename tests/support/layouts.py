"""Writes a graph in each layout that the readers know, where it can with the library that people use."""

import io
import struct
import tarfile
import zipfile

import networkx
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse


def random_graph(random, vertices, directed):
    """Connected, numbered from 0, with its edges in no order."""
    pairs = [(int(random.integers(vertex)), vertex) for vertex in range(1, vertices)]
    pairs += random.integers(vertices, size=(random.integers(2 * vertices), 2)).tolist()
    graph, names = (networkx.DiGraph if directed else networkx.Graph)(), random.permutation(vertices).tolist()
    graph.add_nodes_from(range(vertices))
    graph.add_edges_from(
        (names[tail], names[head]) for tail, head in random.permutation(pairs) if tail != head
    )
    return graph


def _pairs(graph):
    return np.array(graph.edges)


def _dense(graph):
    return networkx.to_numpy_array(graph, dtype=int)


def _sparse(graph):
    return networkx.to_scipy_sparse_array(graph, dtype=float)


def _frame(graph, *columns):
    return pd.DataFrame(_pairs(graph), columns=columns or None)


def _lines(line, first=lambda graph: []):
    def write(graph, path):
        rows = [line(at, tail, head) for at, (tail, head) in enumerate(graph.edges)]
        path.write_text("\n".join([*first(graph), *rows, ""]))

    return write


def _plain(at, tail, head):
    return f"{tail} {head}"


def _lists(line):
    return lambda graph, path: path.write_text(
        "".join(line(each, list(graph[each])) + "\n" for each in graph)
    )


def _spelt(numbers, between=" "):
    return between.join(map(str, numbers))


def _galois(graph, path):
    rows = _sparse(graph)
    arrays = rows.indptr[1:].astype("<u8").tobytes() + rows.indices.astype("<u4").tobytes()
    path.write_bytes(struct.pack("<4Q", 1, 0, len(graph), rows.nnz) + arrays + bytes(rows.nnz % 2 * 4))


def _gbbs(graph, path):
    with path.open("wb") as stream:
        for rows in (_sparse(graph), _sparse(graph).T.tocsr())[: 1 + graph.is_directed()]:
            arrays = rows.indptr.astype("<u8").tobytes() + rows.indices.astype("<u4").tobytes()
            stream.write(struct.pack("<3Q", len(graph), rows.nnz, 24 + len(arrays)) + arrays)


def _metis(graph, path):
    rows = [_spelt(other + 1 for other in graph[each]) for each in graph]
    first = f"{len(graph)} {graph.size()}" + " 100" * graph.is_directed()
    path.write_text("\n".join([first, *rows, ""]))


def _matrix_market(graph):
    scipy.io.mmwrite(stream := io.BytesIO(), _sparse(graph))
    return stream.getvalue()


def _zip(graph, path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("readme.html", "<p>Hello")
        archive.writestr("g.mtx", _matrix_market(graph))


def _konect(graph, path):
    rows = "".join(f"{tail + 1} {head + 1}\n" for tail, head in graph.edges)
    with tarfile.open(path, "w:bz2") as archive:
        for name, text in {"meta.g": "name: g", "out.g": f"% {'a' * graph.is_directed()}sym\n{rows}"}.items():
            (entry := tarfile.TarInfo(f"g/{name}")).size = len(text)
            archive.addfile(entry, io.BytesIO(text.encode()))


def _sizes(graph):
    return len(graph), graph.size()


# By file name. Those that number the vertices themselves keep their order.
LAYOUTS = {
    "plain.txt": _lines(_plain),
    "weighted.txt": _lines(lambda at, tail, head: f"{tail} {head} {at % 7 + 1}"),
    "id_first.txt": _lines(lambda at, tail, head: f"{at + 1} {tail} {head} 0.5"),
    "time_first.txt": _lines(lambda at, tail, head: f"{1600000000 + at // 2 * 20} {tail} {head}"),
    "date_first.csv": _lines(lambda at, tail, head: f"2020-01-{at % 28 + 1:02},{tail},{head}"),
    "triples.tsv": _lines(lambda at, tail, head: f"{tail}\t{('near', 'far')[at % 2]}\t{head}"),
    "links.sif": _lines(lambda at, tail, head: f"{tail} pp {head}"),
    "arrows.txt": _lines(lambda at, tail, head: f"{tail} -> {head}"),
    "tuples.txt": _lines(lambda at, tail, head: f"({tail}, {head})"),
    "counts.txt": _lines(_plain, lambda graph: [_spelt(_sizes(graph))]),
    "count.txt": _lines(_plain, lambda graph: [str(len(graph))]),
    "two_counts.txt": _lines(_plain, lambda graph: map(str, _sizes(graph))),
    "matrix_size.txt": _lines(_plain, lambda graph: [_spelt([len(graph), *_sizes(graph)])]),
    "wrong_count.txt": _lines(_plain, lambda graph: [f"{len(graph)} {2 * graph.size()}"]),
    "tve.graph": _lines(
        lambda at, tail, head: f"e {tail} {head}",
        lambda graph: [f"t {_spelt(_sizes(graph))}", *(f"v {each} 0" for each in graph)],
    ),
    "pandas.csv": lambda graph, path: _frame(graph).to_csv(path),
    "pandas_index.csv": lambda graph, path: _frame(graph).to_csv(path, header=False),
    "unknown_names.csv": lambda graph, path: _frame(graph, "foo", "bar").rename_axis("baz").to_csv(path),
    "networkx.edgelist": networkx.write_edgelist,
    "networkx.adjlist": networkx.write_adjlist,
    "lists.txt": _lists(lambda vertex, others: _spelt([vertex, *others])),
    "lists.csv": _lists(lambda vertex, others: _spelt([vertex, *others], ",")),
    "colons.txt": _lists(lambda vertex, others: f"{vertex}: {others}"),
    "degrees.txt": _lists(lambda vertex, others: _spelt([vertex, len(others), *others])),
    "dense.csv": lambda graph, path: np.savetxt(path, _dense(graph), "%d", ","),
    "dense.txt": lambda graph, path: np.savetxt(path, _dense(graph) * 2.5),
    "dense_costs.txt": lambda graph, path: np.savetxt(path, _dense(graph) * 7, "%d"),
    "dense_framed.csv": lambda graph, path: pd.DataFrame(_dense(graph)).to_csv(path),
    "dense_header.csv": lambda graph, path: pd.DataFrame(_dense(graph)).to_csv(path, index=False),
    "dense_index.csv": lambda graph, path: pd.DataFrame(_dense(graph)).to_csv(path, header=False),
    "dense_count.txt": lambda graph, path: np.savetxt(
        path, _dense(graph), "%d", header=str(len(graph)), comments=""
    ),
    "two_rows.txt": lambda graph, path: np.savetxt(path, _pairs(graph).T, "%d"),
    "two_rows.csv": lambda graph, path: pd.DataFrame(_pairs(graph).T).to_csv(path),
    "sparse.mtx": lambda graph, path: path.write_bytes(_matrix_market(graph)),
    "array.mtx": lambda graph, path: scipy.io.mmwrite(path, _dense(graph)),
    "metis.graph": _metis,
    "sparse.npz": lambda graph, path: scipy.sparse.save_npz(path, _sparse(graph).tocoo()),
    "arrays.npz": lambda graph, path: np.savez(path, x=np.eye(3), edge_index=_pairs(graph).T),
    "dense.npy": lambda graph, path: np.save(path, _dense(graph)),
    "rows.npy": lambda graph, path: np.save(path, _pairs(graph)),
    "columns.npy": lambda graph, path: np.save(path, _pairs(graph).T),
    "problem.mat": lambda graph, path: scipy.io.savemat(path, {"Problem": {"A": _sparse(graph), "id": 1}}),
    "boeing.rua": lambda graph, path: scipy.io.hb_write(path, _sparse(graph).tocsc()),
    "galois.gr": _galois,
    "gbbs.bin": _gbbs,
    "repository.zip": _zip,
    "konect.tar.bz2": _konect,
}
WITH_A_LIBRARY = {
    "g.graphml": networkx.write_graphml,
    "g.gexf": networkx.write_gexf,
    "g.gml": networkx.write_gml,
    "g.net": networkx.write_pajek,
    "g.dot": networkx.nx_agraph.write_dot,
    "g.parquet": lambda graph, path: _frame(graph, "src", "dst").iloc[:, ::-1].to_parquet(path),
}
