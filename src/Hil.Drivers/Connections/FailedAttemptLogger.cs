using Microsoft.Extensions.Logging;
using Polly.Telemetry;

namespace Hil.Drivers.Connections;

/// <summary>Listens to Polly's telemetry, and logs each attempt that leaves a link out of step.</summary>
internal sealed class FailedAttemptLogger(DeviceOptions options) : TelemetryListener
{
    public override void Write<TResult, TArgs>(in TelemetryEventArguments<TResult, TArgs> args)
    {
        if (
            args.Arguments is ExecutionAttemptArguments
            && args.Outcome?.Exception is { } failure
            && Connection.LeavesOutOfStep(failure)
        )
        {
            options.Logger.LogDebug(
                "{Device}: out of step while {Operation}: {Fault}",
                options.Name,
                args.Context.OperationKey,
                failure.Message
            );
        }
    }
}
