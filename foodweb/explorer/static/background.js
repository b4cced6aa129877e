// Long work in short slices, so that it never holds up a drag. The work is a generator that yields often.

const SLICE = 6; // milliseconds

// Advance the work by at most so many yields. Returns whether it has finished.
export function advance(work, yields) {
  for (let k = 0; k < yields; k++) if (work.next().done) return true;
  return false;
}

// Finish the work after a delay, and then call `onDone` with its result. Returns cancel().
export function inBackground(work, delay, onDone) {
  let timer = setTimeout(slice, delay);

  function slice() {
    const deadline = performance.now() + SLICE;
    let step = work.next();
    while (!step.done && performance.now() < deadline) step = work.next();
    if (step.done) onDone(step.value);
    else timer = setTimeout(slice);
  }

  return () => clearTimeout(timer);
}
