import { type Check, string } from './checker';
import { checkMeta } from './free-form';
import { checkErrorLinks } from './links';
import { POINTER, STATUS } from './syntax';

export const checkError: Check = (checker, error, at) => {
  const shape = {
    id: string(),
    links: checkErrorLinks,
    status: string(STATUS),
    code: string(),
    title: string(),
    detail: string(),
    source: checkSource,
    meta: checkMeta,
  };
  if (checker.shape(error, at, shape) && checker.isModern) {
    checker.requireAny(error, at, Object.keys(shape));
  }
};

const checkSource: Check = (checker, source, at) => {
  checker.shape(source, at, {
    pointer: string(POINTER),
    parameter: string(),
    header: checker.isModern && string(),
  });
};
