// The stack of LR and shift-first: a row of cells.

function plainStack(run, view) {
  return (index, scene) => {
    const step = run.steps[index];
    const cells = scene.frames.map((frame, place) => {
      const phrase = run.phrases[frame.phrase];
      const fresh = place === scene.frames.length - 1 && step.made !== undefined;
      return html("div", classes({ cell: true, fresh, tagged: frame.tag }),
        html("div", "", phrase && html("b", "", phrase.symbol), html("span", "state", frame.state)),
        phrase && html("div", "words", phrase.words),
        frame.tag && html("div", "delta", html("b", "", frame.tag[0]), ` ${frame.tag[1]}`));
    });
    view.replaceChildren(html("div", "cells", scene.frames[0].phrase !== undefined && "…", cells));
    reveal(view, cells.at(-1));
  };
}
