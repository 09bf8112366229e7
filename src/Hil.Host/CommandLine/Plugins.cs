using System.CommandLine;
using System.Reflection;
using Hil.Bench.Procedures;
using Hil.Core.Input;
using Hil.Drivers;

namespace Hil.Host.CommandLine;

/// <summary>
/// The built-in procedures and drivers, with those of the user's own assemblies. Only the command line can name an
/// assembly; no file and no request can.
/// </summary>
internal sealed record Plugins(ProcedureRegistry Procedures, DriverRegistry Drivers)
{
    public static Option<string[]> Option { get; } =
        new("--plugin")
        {
            Description = "A .NET assembly with procedures or drivers of your own. May be given more than once.",
            HelpName = "FILE.dll",
            Recursive = true,
        };

    /// <summary>
    /// Null when the command line names no plugin. The commands depend on the plugins, so this is read first.
    /// </summary>
    public static Plugins? Load(string[] args, ParserConfiguration configuration)
    {
        if (!args.Any(argument => argument.StartsWith(Option.Name, StringComparison.Ordinal)))
        {
            return null;
        }

        var paths = new Option<string[]>(Option.Name) { Arity = ArgumentArity.ZeroOrMore };
        var root = new Command("hil") { paths };
        root.TreatUnmatchedTokensAsErrors = false;
        var instances = (root.Parse(args, configuration).GetValue(paths) ?? []).SelectMany(Instantiate).ToArray();
        return new Plugins(
            instances.OfType<Procedure>().Aggregate(ProcedureRegistry.BuiltIn, (all, procedure) => all.With(procedure)),
            instances.OfType<Driver>().Aggregate(DriverRegistry.BuiltIn, (all, driver) => all.With(driver))
        );
    }

    private static bool IsProcedureOrDriver(Type type) =>
        !type.IsAbstract && (type.IsSubclassOf(typeof(Procedure)) || type.IsSubclassOf(typeof(Driver)));

    private static bool IsLoadFailure(Exception e) =>
        e
            is IOException
                or BadImageFormatException
                or ArgumentException
                or TypeLoadException
                or MissingMethodException
                or TargetInvocationException;

    /// <summary>An instance of each procedure and driver in the assembly.</summary>
    private static object?[] Instantiate(string path)
    {
        object?[] instances;
        try
        {
            var types = Assembly.LoadFrom(Path.GetFullPath(path)).GetExportedTypes().Where(IsProcedureOrDriver);
            instances = [.. types.Select(Activator.CreateInstance)];
        }
        catch (Exception e) when (IsLoadFailure(e))
        {
            throw new InputException($"{path}: it cannot be used as a plugin: {e.GetBaseException().Message}", e);
        }

        if (instances.Length == 0)
        {
            throw new InputException(
                $"{path}: it has no public class that derives from {nameof(SurfaceProcedure)} or {nameof(Driver)}."
            );
        }

        return instances;
    }
}
