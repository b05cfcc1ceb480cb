import { describeContract } from './describe-contract';
import { memory, sparingMemory } from './local-targets';

describeContract(memory);
describeContract(sparingMemory);
