import type { ExtentPolicy } from '../extent';

export const jsonapiResourcesExtent: ExtentPolicy = () => undefined;

export const graphitiExtent: ExtentPolicy = () => undefined;

export const drupalExtent: ExtentPolicy = () => undefined;

export const dotnetExtent: ExtentPolicy = () => undefined;

export const elideExtent: ExtentPolicy = () => undefined;
