#!/usr/bin/env node
import { main } from '@jsonapi-live/cli';

void main();
