import { QMetaError } from '../../support/error.js';

/** Passes on what `convert` makes of each chunk and, at the end, what `finish` has left. Empty results are skipped. */
export function converterStream<In, Out extends { length: number }>(
  className: string,
  isValid: boolean,
  convert: (chunk: In) => Out,
  finish: () => Out,
): TransformStream<In, Out> {
  const pass = (output: Out, controller: { enqueue(output: Out): void }): void => {
    if (output.length > 0) controller.enqueue(output);
  };
  return new TransformStream<In, Out>({
    start(controller) {
      // An invalid converter would swallow the whole stream.
      if (isValid) return;
      const advice = `Give it one of ${className}.availableCodecs().`;
      controller.error(new QMetaError('NOT_SUPPORTED', `An invalid ${className} cannot convert a stream. ${advice}`));
    },
    transform: (chunk, controller) => pass(convert(chunk), controller),
    flush: (controller) => pass(finish(), controller),
  });
}
