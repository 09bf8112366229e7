using System.Text.Json;
using Hil.Bench.Export;
using Hil.Bench.Store;
using Hil.Core.Pilots;
using UnitsNet;

namespace Hil.Bench.Tests.Export;

public class ExportTests
{
    [SkippableTheory]
    [InlineData(2)]
    [InlineData(4096)]
    public async Task H5py_and_Pythons_CSV_reader_read_every_reading_back_exactly(int levels)
    {
        const string Name = "=1+1, \"<script>\"\n'; DROP é";
        const string Script = """
            import csv, h5py, json, sys
            f = h5py.File(sys.argv[1])
            rows = list(csv.DictReader(open(sys.argv[2], newline='', encoding='utf-8')))
            text = lambda x: x.decode() if isinstance(x, bytes) else x
            print(json.dumps({
                'name': text(f.attrs['name']), 'csv_name': rows[0]['run'],
                'groups': {f'{p}/{a}': {k: f[p][a][k][()].ravel().tolist() for k in ('re', 'im', 'levels')}
                           for p in f if p != 'intervals' for a in f[p]},
                'probe_shape': f['probe/ap1/re'].shape, 'rates': f['intervals/measured_rates'][()].ravel().tolist(),
                'links': f['intervals/serving'][2].T.nonzero()[1].tolist(),
                'csv_re': [float(r['re']) for r in rows if r['re']], 'csv_e3': [int(r['e3']) for r in rows]}))
            """;
        var python = await OutsideTool.PythonWithAsync("h5py");
        await using var bench = await TestBench.StartAsync(
            $"{TestBench.SmallHall}[surface]\ncolumns = 3\nrows = 3\nlevels = {levels}\n[calibration]\nquick = true\n"
                + "directions = [0, 20, [40, 90]]"
        );
        var run = await bench.RunAsync(s => s with { Name = Name, Calibrate = true });
        var (hdf5, csv) = (bench.Folder.PathOf("run.h5"), bench.Folder.PathOf("run.csv"));

        Hdf5Export.Write(run, hdf5, default);
        CsvExport.WriteReadings(run, csv, default);

        var result = await OutsideTool.RunAsync(python, ["-c", Script, hdf5, csv]);
        Assert.True(result.ExitCode == 0, result.Error);
        var read = JsonElement.Parse(result.Out);
        Assert.Equal(
            (Name, "'" + Name),
            (read.GetProperty("name").GetString(), read.GetProperty("csv_name").GetString())
        );
        Assert.Equal(run.Groups().Count, read.GetProperty("groups").EnumerateObject().Count());
        Assert.All(run.Groups(), size =>
        {
            var (group, chunks) = (
                read.GetProperty("groups").GetProperty($"{PhaseName.Of(size.Phase)}/ap{size.Ap}"),
                run.Chunks(size.Phase, size.Ap).ToArray()
            );
            Assert.Equal(chunks.SelectMany(chunk => chunk.Readings).Select(z => z.Real), Numbers(group, "re"));
            Assert.Equal(chunks.SelectMany(chunk => chunk.Readings).Select(z => z.Imaginary), Numbers(group, "im"));
            Assert.Equal(
                chunks
                    .SelectMany(chunk => chunk.Patterns)
                    .SelectMany(pattern => pattern.Levels.ToArray())
                    .Select(level => (double)level),
                Numbers(group, "levels")
            );
        });
        Assert.Equal([run.Chunks(Phase.Probe, 1).Count(), 4], Numbers(read, "probe_shape"));
        Assert.Equal(run.Intervals().SelectMany(interval => interval.MeasuredRates), Numbers(read, "rates"));
        Assert.Equal(
            run.Intervals(2).First().Serving.SelectMany(set => set.Order()).Select(l => (double)l),
            Numbers(read, "links")
        );
        Assert.Equal(
            run.Chunks().Where(chunk => chunk.HasPhase).SelectMany(chunk => chunk.Readings).Select(z => z.Real),
            Numbers(read, "csv_re")
        );
        Assert.Equal(
            run.Chunks().SelectMany(chunk => chunk.Readings.Select((_, i) => (double)chunk.PatternOf(i)[3])),
            Numbers(read, "csv_e3")
        );
    }

    [SkippableFact]
    public async Task NumPy_finds_the_exported_pilots_orthogonal_in_band_and_within_full_scale()
    {
        const string Script = """
            import json, numpy as np, sys
            x = np.array([np.fromfile(f'{sys.argv[1]}/stream-{s}.sigmf-data', '<c8') for s in range(5)])
            meta = json.load(open(f'{sys.argv[1]}/stream-4.sigmf-meta'))
            X = np.fft.fft(x.astype(complex))
            pilots = X[:, json.loads(sys.argv[2])]
            gram = abs(pilots @ pilots.conj().T)
            print(json.dumps({'v': [abs(x).max(), abs(gram / gram[0, 0] - np.eye(5)).max(),
                                    abs(X[:, 1536:2560]).max() / abs(X).max(),
                                    meta['global']['core:sample_rate']]}, default=float))
            """;
        var python = await OutsideTool.PythonWithAsync("numpy");
        using var folder = new TemporaryFolder();
        var frame = new PilotFrame(5);

        SigmfExport.Write(frame, Frequency.FromGigahertz(12), Frequency.FromMegahertz(2.5), folder.Path);

        var result = await OutsideTool.RunAsync(
            python,
            ["-c", Script, folder.Path, JsonSerializer.Serialize(frame.PilotSubcarriers)]
        );
        Assert.All(Numbers(JsonElement.Parse(result.Out), "v").Zip([1, 0, 0, 2.5e6]), pair =>
            Assert.Equal(pair.Second, pair.First, 1e-5)
        );
    }

    private static double[] Numbers(JsonElement parent, string name) =>
        parent.GetProperty(name).Deserialize<double[]>();
}
