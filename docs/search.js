// The search reads a leading dash as "without this word", so `--recover` would find nothing.
document.querySelector("input[name=query]").addEventListener("input", ({ target }) => {
  const words = target.value.replace(/(^|\s)--(?=\w)/g, "$1");
  if (words !== target.value) target.value = words;
});
