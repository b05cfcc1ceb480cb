process.once('message', async ({ bundle, task, input }) => {
  const suite = await import(bundle);
  const result = await suite[task](input);
  // A subject may leave timers behind.
  process.send({ result }, () => process.exit(0));
});
