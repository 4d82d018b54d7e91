using SirGpu.Cli;
using SirGpu.Cli.Hosting;

using var interruption = new Interruption();
return Tool.Run(args, StandardStreams.Open(), interruption);
