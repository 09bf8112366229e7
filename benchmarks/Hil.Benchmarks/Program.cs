using System.Globalization;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

// Each benchmark prints a Markdown table for docs/performance.md.
var benchmarks = new Dictionary<string, Func<string[], Task>>
{
    // Whole processes
    ["commands"] = Hil.Benchmarks.Commands.CommandBenchmark.RunAsync,

    // Association
    ["association"] = Hil.Benchmarks.Association.BaselineBenchmark.RunAsync,
    ["association-echoes"] = Hil.Benchmarks.Association.BaselineBenchmark.EchoesAsync,
    ["association-quality"] = Hil.Benchmarks.Association.QualityBenchmark.RunAsync,
    ["association-scaling"] = Hil.Benchmarks.Association.SpeedBenchmark.ScalingAsync,
    ["association-warm"] = Hil.Benchmarks.Association.SpeedBenchmark.WarmStartAsync,

    // Calibration
    ["calibration-cases"] = Hil.Benchmarks.Calibration.SharedCases.RunAsync,
    ["calibration-hard"] = Hil.Benchmarks.Calibration.AccuracyBenchmark.HardAsync,
    ["calibration-mixed"] = Hil.Benchmarks.Calibration.AccuracyBenchmark.MixedAsync,
    ["calibration-speed"] = Hil.Benchmarks.Calibration.ProcessTimes.RunAsync,
    ["calibration-scale"] = Hil.Benchmarks.Calibration.FitScale.RunAsync,
    ["steering"] = Hil.Benchmarks.Calibration.SteeringBenchmark.RunAsync,
    ["steering-codebook"] = Hil.Benchmarks.Calibration.CodebookBenchmark.RunAsync,
    ["coupling"] = Hil.Benchmarks.Calibration.CouplingSpeed.RunAsync,
    ["optimiser"] = Hil.Benchmarks.Calibration.OptimiserBenchmark.RunAsync,

    // Kernels
    ["kernels"] = Hil.Benchmarks.Kernels.KernelBenchmark.RunAsync,

    // Devices
    ["lists"] = Hil.Benchmarks.Devices.DeviceBenchmarks.ListsAsync,
    ["round-trip"] = Hil.Benchmarks.Devices.DeviceBenchmarks.RoundTripAsync,
    ["soak"] = Hil.Benchmarks.Devices.DeviceBenchmarks.SoakAsync,
    ["guardian"] = Hil.Benchmarks.Devices.GuardianBenchmark.RunAsync,
    ["hall-links"] = Hil.Benchmarks.Devices.DeviceBenchmarks.HallAsync,

    // The bench
    ["loop"] = Hil.Benchmarks.Bench.EchoLoopBenchmark.RunAsync,
    ["endurance"] = _ => Hil.Benchmarks.Bench.LoopBenchmark.EnduranceAsync(),
    ["store"] = _ => Hil.Benchmarks.Bench.StoreBenchmark.SizeAsync(),
    ["recording"] = _ => Hil.Benchmarks.Bench.StoreBenchmark.RecordingAsync(),
    ["measure"] = Hil.Benchmarks.Bench.MeasureBenchmark.RunAsync,
    ["dashboards"] = _ => Hil.Benchmarks.Bench.DashboardBenchmark.RunAsync(),
};

if (args.Length == 0 || !benchmarks.TryGetValue(args[0], out var benchmark))
{
    Console.Error.WriteLine("Name a benchmark: " + string.Join(", ", benchmarks.Keys));
    return 2;
}

await benchmark(args[1..]);
return 0;
