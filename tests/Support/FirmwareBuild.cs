namespace Hil.Testing;

/// <summary>Builds the C firmware beside the test assembly. Where its tools are missing the test is skipped.</summary>
internal static class FirmwareBuild
{
    private static readonly SemaphoreSlim OneAtATime = new(1);

    /// <summary>The program for <c>FirmwareProcess.StartNative</c>.</summary>
    public static async Task<string> NativeAsync() => Path.Combine(await MakeAsync("native"), "controller");

    public static async Task<string> FuzzerAsync() => Path.Combine(await MakeAsync("fuzz"), "fuzz");

    /// <summary>The folder for <c>FirmwareProcess.StartAvr</c>.</summary>
    public static Task<string> AvrAsync()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "The AVR build is tested with Debian's packages.");
        OutsideTool.Find("avr-g++");
        OutsideTool.Require(Directory.Exists("/usr/include/simavr"), "libsimavr-dev");
        OutsideTool.Require(Directory.Exists("/usr/share/arduino/hardware/arduino/avr"), "arduino-core-avr");
        return MakeAsync("simavr");
    }

    private static async Task<string> MakeAsync(string target)
    {
        Skip.If(OperatingSystem.IsWindows(), "The firmware's host builds need pseudo-terminals.");
        OutsideTool.Find("cc");
        var (make, source, folder) = (
            OutsideTool.Find("make"),
            Repository.PathOf("firmware-protocol"),
            Path.Combine(AppContext.BaseDirectory, "firmware")
        );
        await OneAtATime.WaitAsync();
        try
        {
            // A relative path, since make cannot take the spaces that the checkout's own may have.
            var result = await OutsideTool.RunAsync(
                make,
                [target, "OUT=" + Path.GetRelativePath(source, folder)],
                source
            );
            Assert.True(result.ExitCode == 0, result.Error);
            return folder;
        }
        finally
        {
            OneAtATime.Release();
        }
    }
}
