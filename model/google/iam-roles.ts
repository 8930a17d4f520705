// The predefined roles of the services that applications use most, without those of service agents. Source: IAM's list of
// roles in August 2026, as recorded in github.com/iann0036/iam-dataset. Google's pages are under iam/docs/roles-permissions.

const NAMES = {
  aiplatform: `admin colabEnterpriseAdmin colabEnterpriseUser editor entityTypeOwner expressAdmin expressUser
    featurestoreAdmin featurestoreDataViewer featurestoreDataWriter featurestoreInstanceCreator
    featurestoreResourceViewer featurestoreUser memoryEditor memoryUser memoryViewer migrator notebookExecutorUser
    notebookRuntimeAdmin notebookRuntimeUser provisionedThroughputAdmin publisherProvisionedThroughputAdmin
    publisherProvisionedThroughputViewer sessionEditor sessionUser sessionViewer tensorboardWebAppUser user viewer`,
  artifactregistry: `admin attachmentReader attachmentWriter containerRegistryMigrationAdmin createOnPushRepoAdmin
    createOnPushWriter editor reader repoAdmin viewer writer`,
  bigquery: `admin connectionAdmin connectionUser dataEditor dataOwner dataViewer filteredDataViewer jobUser
    metadataViewer objectRefAdmin objectRefReader readSessionUser resourceAdmin resourceEditor resourceViewer
    routineAdmin routineDataEditor routineDataViewer routineMetadataViewer securityAdmin studioAdmin studioUser user`,
  bigtable: `admin editor reader user viewer`,
  cloudfunctions: `admin developer editor invoker viewer`,
  cloudkms: `admin autokeyAdmin autokeyUser cryptoKeyDecrypter cryptoKeyDecrypterViaDelegation cryptoKeyEncrypter
    cryptoKeyEncrypterDecrypter cryptoKeyEncrypterDecrypterViaDelegation cryptoKeyEncrypterViaDelegation cryptoOperator
    decapsulator ekmConnectionsAdmin encryptionDashboardViewer expertPqcSigner expertRawAesCbc expertRawAesCtr
    expertRawPKCS1 hsmSingleTenantExecutor hsmSingleTenantKeyCreator hsmSingleTenantProposer hsmSingleTenantQuorumMember
    importer keyAccessJustificationsEnrollmentConfigViewer keyAccessJustificationsPolicyConfigAdmin
    protectedResourcesViewer publicKeyViewer signer signerVerifier verifier viewer`,
  cloudprofiler: `admin agent user viewer`,
  cloudscheduler: `admin jobRunner viewer`,
  cloudsql: `admin client editor instanceUser schemaViewer studioUser viewer`,
  cloudtasks: `admin editor enqueuer queueAdmin taskDeleter taskRunner viewer`,
  cloudtrace: `admin agent user`,
  compute: `admin editor futureReservationAdmin futureReservationUser futureReservationViewer imageUser instanceAdmin
    instanceAdmin.v1 interconnectAttachmentGroupAnalyzer interconnectGroupAnalyzer loadBalancerAdmin
    loadBalancerServiceUser networkAdmin networkUser networkViewer orgFirewallPolicyAdmin orgFirewallPolicyUser
    orgSecurityPolicyAdmin orgSecurityPolicyUser orgSecurityResourceAdmin osAdminLogin osLogin osLoginExternalUser
    packetMirroringAdmin packetMirroringUser peerSubnetMigrationAdmin publicIpAdmin securityAdmin soleTenantViewer
    storageAdmin viewer vmExtensionPolicyAdmin vmExtensionPolicyViewer xpnAdmin`,
  container: `admin cloudKmsKeyUser clusterAdmin clusterViewer defaultNodeServiceAccount developer editor
    hostServiceAgentUser viewer`,
  datastore: `admin backupSchedulesAdmin backupSchedulesViewer backupsAdmin backupsViewer bulkAdmin cloneAdmin editor
    importExportAdmin indexAdmin keyVisualizerViewer owner restoreAdmin user userCredsAdmin userCredsViewer viewer`,
  errorreporting: `admin user viewer writer`,
  eventarc: `admin connectionPublisher developer editor eventReceiver messageBusAdmin messageBusUser
    multiProjectEventCollector publisher viewer`,
  iam: `accessPolicyAdmin accessPolicyUser accessPolicyViewer admin dataScientist databasesAdmin denyAdmin denyReviewer
    devOps editor infrastructureAdmin mlEngineer networkAdmin oauthClientAdmin oauthClientViewer operationViewer
    organizationRoleAdmin organizationRoleViewer principalAccessBoundaryAdmin principalAccessBoundaryUser
    principalAccessBoundaryViewer roleAdmin roleViewer scimSyncer securityAdmin securityAuditor securityReviewer
    serviceAccountAdmin serviceAccountApiKeyBindingAdmin serviceAccountCreator serviceAccountDeleter
    serviceAccountKeyAdmin serviceAccountOpenIdTokenCreator serviceAccountTokenCreator serviceAccountUser
    serviceAccountViewer siteReliabilityEngineer supportUser viewer workforcePoolAdmin workforcePoolEditor
    workforcePoolViewer workloadIdentityPoolAdmin workloadIdentityPoolViewer workloadIdentityUser workspacePoolAdmin`,
  logging: `admin bucketWriter configWriter fieldAccessor linkViewer logWriter privateLogViewer sqlAlertWriter
    viewAccessor viewer`,
  monitoring: `admin alertPolicyEditor alertPolicyViewer alertViewer cloudConsoleIncidentEditor
    cloudConsoleIncidentViewer dashboardEditor dashboardViewer editor metricWriter metricsScopesAdmin
    metricsScopesViewer notificationChannelEditor notificationChannelViewer servicesEditor servicesViewer snoozeEditor
    snoozeViewer uptimeCheckConfigEditor uptimeCheckConfigViewer viewer`,
  pubsub: `admin editor publisher subscriber viewer`,
  redis: `admin dbConnectionUser editor viewer`,
  run: `admin builder developer editor invoker jobsExecutor jobsExecutorWithOverrides servicesInvoker sourceDeveloper
    sourceViewer sshReader sshRoot viewer`,
  secretmanager: `admin editor secretAccessor secretVersionAdder secretVersionManager viewer`,
  serviceusage: `apiKeysAdmin apiKeysViewer serviceUsageAdmin serviceUsageConsumer serviceUsageViewer`,
  spanner: `admin backupAdmin backupWriter databaseAdmin databaseReader databaseReaderWithDataBoost databaseRoleUser
    databaseUser editor fineGrainedAccessUser graphIntelligenceUser restoreAdmin viewer`,
  storage: `admin annotationGeneratorService bucketViewer editor expressModeServiceInput expressModeServiceOutput
    expressModeUserAccess folderAdmin hmacKeyAdmin insightsCollectorService legacyBucketOwner legacyBucketReader
    legacyBucketWriter legacyObjectOwner legacyObjectReader objectAdmin objectCreator objectUser objectViewer viewer`,
  workflows: `admin editor invoker viewer`,
};

/** What follows `roles/<service>.`, by service. */
export const PREDEFINED_ROLES: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries(NAMES).map(([service, names]) => [service, names.split(/\s+/)]),
);

/** The only services with a role, other than a service agent's, whose name starts with a capital. */
export const SERVICES_WITH_CAPITALS = ['actions', 'apigeeconnect', 'networkmanagement', 'networkservices'];
