// The n-th tree of a forest, through exact counts. This is the twin of trees/forest/ranking.py, so
// a tree has the same number here as under `lrgen parse --nth`.
//
// A table's node is [start, end, derivations], and its root is the first. A derivation is
// [rule, lowest layer, children]. A child is a node, or ~position for a token.

function treeCounter(table, order) {
  const [layers, known] = [[], new Map()];
  const count = (node, layer) => (node >= 0 ? layers[layer][node] : BigInt(layer === 0));
  const layersFor = (nth, children, extra) => (nth === children.length - 1 ? [extra] : [...Array(extra + 1).keys()]);

  /** For each i, in how many ways the children from i on take `extra` layers among them. */
  function suffixWays(children, extra) {
    const own = known.get(children) ?? known.set(children, []).get(children);
    if (!own[extra]) {
      own[extra] = [...children.map(() => 0n), BigInt(extra === 0)];
      for (let nth = children.length - 1; nth >= 0; nth -= 1) {
        for (const layer of layersFor(nth, children, extra)) {
          own[extra][nth] += count(children[nth], layer) * own[extra - layer][nth + 1];
        }
      }
    }
    return own[extra];
  }

  const ways = ([, lowest, children], layer) => (lowest <= layer ? suffixWays(children, layer - lowest)[0] : 0n);

  /** The layer of a tree and its index there, or null if that is past `mostLayers`. */
  function locate(index, mostLayers) {
    for (let layer = 0; layer < mostLayers; layer += 1) {
      if (layer === layers.length) {
        layers.push([]);
        for (const node of order) layers[layer][node] = table[node][2].reduce((sum, each) => sum + ways(each, layer), 0n);
      }
      if (index < layers[layer][0]) return [layer, index];
      index -= layers[layer][0];
    }
    return null;
  }

  function shareOut(children, extra, index) {
    return children.map((child, nth) => {
      for (const layer of layersFor(nth, children, extra)) {
        const rest = suffixWays(children, extra - layer)[nth + 1];
        const here = count(child, layer) * rest;
        if (index < here) {
          const place = [layer, index / rest];
          [extra, index] = [extra - layer, index % rest];
          return place;
        }
        index -= here;
      }
    });
  }

  function choose(node, [layer, index]) {
    for (const derivation of table[node][2]) {
      if (index < ways(derivation, layer)) return [derivation, shareOut(derivation[2], layer - derivation[1], index)];
      index -= ways(derivation, layer);
    }
  }

  return { locate, choose };
}

/** A tree as a list like `run.phrases`, parents first, with GLR's intermediate nodes spliced in. */
function extractTree(table, rules, place, choose) {
  const phrases = [];
  const todo = [[0, place, null]];
  while (todo.length) {
    const [node, at, parent] = todo.pop();
    const [[rule, , children], places] = node < 0 ? [[0, 0, []]] : choose(node, at);
    let own = parent;
    if (rule >= 0) {
      const symbol = node < 0 ? rules[parent[2]][parent[1].length + 1] : rules[rule][0];
      own = [-1, [], rule];
      parent?.[1].push(phrases.length);
      phrases.push(node < 0 ? { symbol, span: [~node, -node] } : { symbol, span: table[node].slice(0, 2), readings: [own] });
    }
    todo.push(...children.map((child, nth) => [child, places[nth], own]).reverse());
  }
  return phrases;
}

/** A function from a BigInt, counted from 0, to that tree, or to null if it is too large to find. */
function treeFinder({ table, order, rules, first, firstLayer }) {
  const { locate, choose } = treeCounter(table, order);
  const mostLayers = Math.max(firstLayer + 2, Math.min(1000, Math.sqrt(2e7 / table.flatMap((node) => node[2]).length)));
  const preferred = extractTree(first, rules, null, (node) => [first[node][2][0], []]);
  const treeAt = (place) => place && extractTree(table, rules, place, choose);
  return (index) => {
    if (index === 0n) return preferred;
    const before = locate(index - 1n, mostLayers);
    if (!before || before[0] < firstLayer) return treeAt(before);
    const found = treeAt(locate(index, mostLayers));
    return JSON.stringify(found) === JSON.stringify(preferred) ? treeAt([firstLayer, 0n]) : found;
  };
}
