using System.CommandLine;
using Hil.Bench.Files;
using Hil.Bench.Running;
using Hil.Host.CommandLine;

namespace Hil.Host.Benches;

/// <summary><c>hil resume</c>: continues a run on the bench that it stored.</summary>
internal sealed class ResumeCommand : Command
{
    public ResumeCommand()
        : base("resume", "Continue an interrupted calibration or run from its last committed chunk.")
    {
        Add(BenchArguments.Run);
        Add(BenchArguments.Store);
        Add(BenchArguments.Pty);
        SetAction(
            async (arguments, cancellationToken) =>
            {
                using var store = BenchArguments.OpenExistingStore(arguments);
                var run = store.Get(arguments.GetRequiredValue(BenchArguments.Run));
                BenchRunner.RequireResumable(run);
                await new Recording(arguments, store).RunAsync(
                    HilRoot.Equip(BenchFile.Of(run), arguments),
                    (runner, token) => runner.ResumeAsync(run, token),
                    cancellationToken,
                    run.Summary().Readings
                );
            }
        );
    }
}
