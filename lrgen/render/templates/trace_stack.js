// The stack of LR and shift-first: a row of cells.

function plainStack(run, view) {
  return (index, scene) => {
    const { now, made } = run.steps[index];
    const [from, to] = (now.handle ?? []).map((nth) => nth - now.path.length + scene.frames.length);
    const cells = scene.frames.map((frame, place) => {
      const phrase = run.phrases[frame.phrase];
      const fresh = place === scene.frames.length - 1 && made !== undefined;
      const look = { cell: true, fresh, tagged: frame.tag, handle: from <= place && place < to, leaving: place >= to };
      const cell = html("div", classes(look),
        html("div", "", phrase && html("b", "", phrase.symbol), html("span", "state", frame.state)),
        phrase && html("div", "words", isLiteral(phrase) ? "" : phrase.words),
        frame.tag && html("div", "delta", html("b", "", frame.tag[0]), ` ${frame.tag[1]}`));
      return phrase ? filled(cell, { ...phraseData(run, frame.phrase), tabindex: 0 }, []) : cell;
    });
    const nothing = from === to && html("div", "cell nothing", html("b", "", "ε"));
    if (now.handle) cells.splice(to, 0, nothing, html("div", "becomes", `handle,\nrule ${now.rule}`));
    view.replaceChildren(html("div", "cells", scene.frames[0].phrase !== undefined && "…", cells));
    reveal(view, cells.at(-1));
  };
}
