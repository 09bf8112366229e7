using System.Diagnostics.Metrics;
using Hil.Bench.Jobs;
using Hil.Bench.Running;

namespace Hil.Host.Service;

/// <summary>The service's metrics, for dotnet-counters or an OpenTelemetry collector.</summary>
internal static class BenchMetrics
{
    public const string MeterName = "HilTestbed";

    public static void Publish(IMeterFactory factory, BenchOperator bench, StateFeed feed)
    {
        var meter = factory.Create(MeterName);
        var blocks = meter.CreateCounter<long>("hil.calibration.blocks", "{block}", "Calibration blocks committed.");
        var intervals = meter.CreateCounter<long>("hil.intervals", "{interval}", "Association intervals committed.");
        var weakest = meter.CreateGauge<double>(
            "hil.rate.min",
            "bit/s/Hz",
            "The weakest UAV's measured rate in the last interval."
        );
        meter.CreateObservableGauge(
            "hil.jobs.waiting",
            () => bench.Queue.Jobs.Count(job => job.Status == JobStatus.Queued),
            "{job}"
        );
        meter.CreateObservableGauge(
            "hil.devices.silent",
            () => bench.Health.Count(device => !device.Healthy),
            "{device}"
        );
        meter.CreateObservableGauge("hil.listeners", () => feed.Listeners, "{stream}");
        bench.Progressed += step =>
        {
            blocks.Add(step is BlockMeasured ? 1 : 0);
            intervals.Add(step is IntervalCompleted ? 1 : 0);
            if (step is IntervalCompleted { Interval.MeasuredRates: { } rates })
            {
                weakest.Record(rates.Min());
            }
        };
    }
}
